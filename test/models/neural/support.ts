import { expect } from 'vitest';
import { Random } from '../../../src/core/Random.js';
import { parseTyped, stringifyTyped } from '../../../src/core/typedJson.js';
import { sizeOf } from '../../../src/models/neural/Dataset.js';

export function noise(shape, seed = 0) {
  const random = new Random(`${shape}/${seed}`);
  return { shape, values: Float32Array.from({ length: sizeOf(shape) }, () => random.normal()) };
}

/** Within `tolerance` of the largest expected value, or of `floor` if that is larger. */
export function expectClose(actual, expected, tolerance, label = '', floor = 1) {
  expect(actual.length, label).toBe(expected.length);
  let [largest, worst] = [floor, 0];
  for (let index = 0; index < expected.length; index++) {
    largest = Math.max(largest, Math.abs(expected[index]));
    worst = Math.max(worst, Math.abs(actual[index] - expected[index]));
  }
  expect(worst / largest, label).toBeLessThan(tolerance);
}

/** Fit services whose checkpoints and stages pass through their stored form. */
export function memoryServices(overrides = {}) {
  const saved = new Map();
  return {
    progress() {},
    stage: (_, compute) => compute(),
    loadCheckpoint: async (name) => (saved.has(name) ? parseTyped(saved.get(name)) : null),
    saveCheckpoint: async (name, value) => void saved.set(name, stringifyTyped(value)),
    ...overrides,
  };
}
