import { partitionPoint } from './sorted.js';

/** Half-open: [start, end). */
export interface Interval {
  readonly start: number;
  readonly end: number;
}

/** Sorted and disjoint, with touching intervals joined. The other functions here expect this form. */
export function union(intervals: Iterable<Interval>): Interval[] {
  const merged: Interval[] = [];
  for (const { start, end } of [...intervals].sort((a, b) => a.start - b.start)) {
    if (end <= start) continue;
    const last = merged.at(-1);
    if (last && start <= last.end) merged[merged.length - 1] = { start: last.start, end: Math.max(last.end, end) };
    else merged.push({ start, end });
  }
  return merged;
}

export function intersect(a: readonly Interval[], b: readonly Interval[]): Interval[] {
  const shared: Interval[] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const start = Math.max(a[i].start, b[j].start);
    const end = Math.min(a[i].end, b[j].end);
    if (start < end) shared.push({ start, end });
    if (a[i].end < b[j].end) i++;
    else j++;
  }
  return shared;
}

export function subtract(from: readonly Interval[], removed: readonly Interval[]): Interval[] {
  const kept = [...removed, { start: Infinity, end: Infinity }].map((next, index) => ({
    start: index === 0 ? -Infinity : removed[index - 1].end,
    end: next.start,
  }));
  return intersect(from, kept);
}

export function totalLength(intervals: readonly Interval[]): number {
  return intervals.reduce((sum, { start, end }) => sum + end - start, 0);
}

export function contains(intervals: readonly Interval[], instant: number): boolean {
  const index = partitionPoint(intervals.length, (i) => intervals[i].end <= instant);
  return index < intervals.length && intervals[index].start <= instant;
}

/** A function giving how much of [start, end) the intervals cover, in logarithmic time. */
export function coverageOf(intervals: readonly Interval[]): (start: number, end: number) => number {
  const before = [0];
  for (const { start, end } of intervals) before.push(before[before.length - 1] + end - start);
  const upTo = (instant: number): number => {
    const index = partitionPoint(intervals.length, (i) => intervals[i].end <= instant);
    return before[index] + (index < intervals.length ? Math.max(0, instant - intervals[index].start) : 0);
  };
  return (start, end) => upTo(end) - upTo(start);
}
