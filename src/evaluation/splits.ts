import { formatInstant } from '../core/duration.js';
import { NotApplicable, ProdromeError } from '../core/errors.js';
import type { Interval } from '../core/intervals.js';
import { countBelow } from '../core/sorted.js';
import { endOf } from '../core/Timeline.js';
import type { Protocol } from './Protocol.js';
import type { Schedule } from './Schedule.js';

/** One model's share of an evaluation: it is fitted on what was known at `cut`, and tested on `test`. */
export interface Fold {
  readonly cut: number;
  readonly test: Interval;
}

/** Where the first `share` of the forecast times, or of the counted seizures, ends. */
export function cutAtShare(schedule: Schedule, times: Float64Array, share: number): number {
  if (schedule.protocol.split !== 'BY_SEIZURES')
    return times[Math.min(times.length - 1, Math.floor(share * times.length + 1e-9))];
  const seizures = schedule.counted.filter(({ onset }) => onset >= times[0]);
  if (seizures.length < 2) {
    throw new NotApplicable(
      `A split by seizures needs at least 2 lead seizures on each side of a cut, and there are ${seizures.length}.`,
    );
  }
  const before = Math.min(seizures.length - 1, Math.max(1, Math.round(share * seizures.length)));
  return (endOf(seizures[before - 1]) + seizures[before].onset) / 2;
}

/** The share of the training period that is fitted on; the rest of it validates. */
export function fittingShare({ trainShare, validationShare }: Protocol): number {
  return validationShare === null ? 0.75 : trainShare / (trainShare + validationShare);
}

/** Where testing starts. `times` are the schedule's scored times. */
export function testStart(schedule: Schedule, times: Float64Array): number {
  const { testFrom, trainShare, validationShare } = schedule.protocol;
  if (times.length === 0) {
    throw new NotApplicable(
      'A forecaster needs forecast windows that were at least 90% observed, and there are none. Import recordings, counts with a seizure column, or a diary.',
    );
  }
  return testFrom ?? cutAtShare(schedule, times, trainShare + (validationShare ?? 0));
}

export function foldsOf(schedule: Schedule, times: Float64Array): Fold[] {
  const { split, refitEvery } = schedule.protocol;
  if (split !== 'BY_TIME' && split !== 'BY_SEIZURES')
    throw new ProdromeError('BAD_USER_INPUT', `The split ${split} is not available.`);
  const start = testStart(schedule, times);
  const last = times[times.length - 1];
  if (start > last)
    throw new NotApplicable(
      `Nothing is left to test from ${formatInstant(start)}: the last forecast time is ${formatInstant(last)}.`,
    );
  const folds: Fold[] = [];
  for (let cut = start; cut <= last;) {
    const end = refitEvery === null ? Infinity : schedule.clock.add(cut, refitEvery);
    if (countBelow(times, end) > countBelow(times, cut)) folds.push({ cut, test: { start: cut, end } });
    cut = end;
  }
  return folds;
}
