import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { Turnstile } from '../../src/server/operations/Turnstile.js';

it('lets a started request go on before the rest of those waiting start', async () => {
  const [turnstile, order] = [new Turnstile(), []];
  const request = (name) =>
    new Promise((resolve) => turnstile.pass(resolve))
      .then(() => (order.push(name), nextTurn()))
      .then(() => order.push(`${name} done`));
  await Promise.all(['a', 'b', 'c', 'd'].map(request));
  expect(order.filter((event) => event.length === 1)).toEqual(['a', 'b', 'c', 'd']);
  expect(order.indexOf('a done')).toBeLessThan(order.indexOf('c'));
});
