import { DAY } from '../core/duration.js';
import { coverageOf, type Interval, union } from '../core/intervals.js';
import { countBelow } from '../core/sorted.js';
import type { Timeline } from '../core/Timeline.js';

const BASELINE = 60 * DAY;
const TENTHS_OF_BASELINE = 7;

/** Long episodes where the device reports them, else seizures. */
export function episodesOf(timeline: Timeline): { times: number[]; amounts: number[]; observed: readonly Interval[] } {
  const { starts, ends, channels } = timeline.counts;
  const detections = channels.filter((channel) => channel.role === 'LONG_EPISODES');
  if (detections.length === 0) {
    const times = timeline.seizures.map((seizure) => seizure.onset);
    return { times, amounts: times.map(() => 1), observed: timeline.observed };
  }
  const bins = Array.from(starts, (start, bin) => ({
    start,
    end: ends[bin],
    values: detections.map(({ values }) => values[bin]).filter((value) => !Number.isNaN(value)),
  })).filter(({ values }) => values.length > 0);
  const amounts = bins.map(({ values }) => values.reduce((sum, value) => sum + value));
  return { times: bins.map(({ start }) => start), amounts, observed: union(bins) };
}

/**
 * Feng 2025: a window is high-risk when its episodes exceed 0.7 times what the 60 days before the
 * forecast would lead one to expect. Gives NaN where those days hold no observed day.
 */
export function highRiskOutcome(timeline: Timeline): (issuedAt: number, from: number, to: number) => number {
  const { times, amounts, observed } = episodesOf(timeline);
  const covered = coverageOf(observed);
  const before = [0];
  for (const amount of amounts) before.push(before[before.length - 1] + amount);
  const total = (from: number, to: number): number => before[countBelow(times, to)] - before[countBelow(times, from)];
  return (issuedAt, from, to) => {
    const baselineTime = covered(issuedAt - BASELINE, issuedAt);
    if (baselineTime < DAY) return NaN;
    // In whole numbers, so that rounding cannot tip 7 episodes against a mean of 10.
    const limit = TENTHS_OF_BASELINE * total(issuedAt - BASELINE, issuedAt) * covered(from, to);
    return Number(10 * total(from, to) * baselineTime > limit);
  };
}
