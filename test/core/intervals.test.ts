import fc from 'fast-check';
import { expect, it } from 'vitest';
import { contains, coverageOf, intersect, subtract, union } from '../../src/core/intervals.js';

const POINTS = Array.from({ length: 60 }, (_, point) => point);
const intervals = fc.array(fc.tuple(fc.nat(49), fc.nat(10)).map(([start, length]) => ({ start, end: start + length })));
const holds = (list, point) => list.some(({ start, end }) => start <= point && point < end);
const pointsOf = (list) => POINTS.filter((point) => contains(list, point));

it('treats half-open intervals as the sets of points that they hold', () => {
  const property = fc.property(intervals, intervals, fc.nat(59), (a, b, from) => {
    expect(pointsOf(union(a))).toEqual(POINTS.filter((point) => holds(a, point)));
    expect(pointsOf(intersect(union(a), union(b)))).toEqual(
      POINTS.filter((point) => holds(a, point) && holds(b, point)),
    );
    expect(pointsOf(subtract(union(a), union(b)))).toEqual(
      POINTS.filter((point) => holds(a, point) && !holds(b, point)),
    );
    expect(coverageOf(union(a))(from, 60)).toBe(POINTS.filter((point) => point >= from && holds(a, point)).length);
  });
  fc.assert(property, { seed: 1 });
});
