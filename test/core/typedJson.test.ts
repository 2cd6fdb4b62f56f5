import { expect, it } from 'vitest';
import { parseTyped, stringifyTyped } from '../../src/core/typedJson.js';

it('carries typed arrays, views and non-finite numbers exactly', () => {
  const value = { view: Float64Array.of(1, NaN, 0.1, -0).subarray(1), rest: [Int16Array.of(-3), -Infinity, NaN, null] };
  expect(parseTyped(stringifyTyped(value))).toEqual(value);
});
