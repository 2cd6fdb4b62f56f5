import { DAY } from '../../core/duration.js';
import type { FeatureSpec } from '../../core/featureTable.js';
import type { Interval } from '../../core/intervals.js';
import { LocalClock } from '../../core/LocalClock.js';

/** Sorted, disjoint ranges of window numbers. */
export type WindowRuns = readonly Interval[];

/** Window n starts n hops after the Unix epoch; with a hop of whole days, at local midnight. */
export class WindowGrid {
  private readonly clock: LocalClock;
  private readonly window: number;
  private readonly hop: number;

  constructor(timeZone: string, { window, hop }: FeatureSpec) {
    [this.clock, this.window, this.hop] = [new LocalClock(timeZone), window, hop];
  }

  /** The zone, where it matters. */
  get zone(): string | null {
    return this.hop % DAY === 0 || this.window % DAY === 0 ? this.clock.timeZone : null;
  }

  at(number: number): Interval {
    const start = this.hop % DAY === 0 ? this.clock.startOfDay((number * this.hop) / DAY) : number * this.hop;
    return { start, end: this.clock.add(start, this.window) };
  }

  all(runs: WindowRuns): Interval[] {
    return runs.flatMap(({ start, end }) => Array.from({ length: end - start }, (_, at) => this.at(start + at)));
  }

  /** The first window that starts at or after an instant. */
  firstFrom(instant: number): number {
    return this.firstWhere(instant, ({ start }) => start >= instant);
  }

  /** The last window that has ended at an instant. */
  lastBy(instant: number): number {
    return this.firstWhere(instant - this.window, ({ end }) => end > instant) - 1;
  }

  /** The windows that lie wholly inside a span of time. */
  inside({ start, end }: Interval): WindowRuns {
    if (!(start < end)) return [];
    const run = { start: this.firstFrom(start), end: this.lastBy(end) + 1 };
    return run.start < run.end ? [run] : [];
  }

  /** The windows that have any time in common with a span. */
  touching({ start, end }: Interval): Interval {
    return { start: this.lastBy(start) + 1, end: this.firstFrom(end) };
  }

  private firstWhere(nearStart: number, holds: (window: Interval) => boolean): number {
    if (!Number.isFinite(nearStart)) return nearStart;
    let number = Math.floor(nearStart / this.hop);
    while (holds(this.at(number))) number--;
    while (!holds(this.at(number))) number++;
    return number;
  }
}
