import { expect, test } from 'vitest';
import { DAY, HOUR } from '../../../src/core/duration.js';
import { WindowGrid } from '../../../src/pipeline/features/WindowGrid.js';

test('a day of 25 hours is not known until its own midnight', () => {
  const grid = new WindowGrid('America/Denver', { window: DAY, hop: DAY });
  const [start, end] = [Date.parse('2019-11-03T00:00-06:00'), Date.parse('2019-11-04T00:00-07:00')];
  expect(grid.at(grid.lastBy(end))).toEqual({ start, end });
  expect(grid.at(grid.lastBy(end - HOUR / 2)).end).toBe(start);
});

test('windows start on multiples of the hop, before 1970 too', () => {
  const grid = new WindowGrid('Asia/Kolkata', { window: 30, hop: 20 });
  expect(grid.all(grid.inside({ start: -45, end: 10 }))).toEqual([
    { start: -40, end: -10 },
    { start: -20, end: 10 },
  ]);
  expect(grid.touching({ start: 10, end: 40 })).toEqual({ start: 0, end: 2 });
});
