import type { FeatureSpec } from '../../core/featureTable.js';
import type { Interval } from '../../core/intervals.js';
import type { LocalClock } from '../../core/LocalClock.js';

/** The windows that start in [from, to). */
export function windowsStartingIn(
  clock: LocalClock,
  { window, hop }: FeatureSpec,
  from: number,
  to: number,
): Interval[] {
  return clock.grid(from, to, hop).map((start) => ({ start, end: clock.add(start, window) }));
}

/** The last window that has ended at an instant. */
export function lastWindowBy(clock: LocalClock, { window, hop }: FeatureSpec, instant: number): Interval {
  const start = clock.floor(clock.add(instant, -window), hop);
  return { start, end: clock.add(start, window) };
}
