import type { Interval } from '../../core/intervals.js';
import { endOf, type TimedSeizure } from '../../core/Timeline.js';
import type { Schedule } from '../../evaluation/Schedule.js';
import { cutAtShare, fittingShare } from '../../evaluation/splits.js';

const SEIZURES_FOR_HOLDOUT = 8;

function midpoints(seizures: readonly TimedSeizure[]): number[] {
  return seizures.slice(1).map((seizure, index) => (endOf(seizures[index]) + seizure.onset) / 2);
}

/**
 * The stretches of the training period that are held out in turn: its last part or, with few seizures, the time
 * around each one. A method that is never refitted gets one stretch, placed so that both sides hold a seizure.
 */
export function validationParts(
  schedule: Schedule,
  times: Float64Array,
  seizures: readonly TimedSeizure[],
  refits: boolean,
): Interval[] {
  const { protocol } = schedule;
  const from = (start: number): Interval[] => [{ start, end: Infinity }];
  if (protocol.target !== 'SEIZURE' || seizures.length < 2)
    return from(times[Math.floor(fittingShare(protocol) * times.length)]);

  const start = cutAtShare(schedule, times, fittingShare(protocol));
  const bothSidesHaveSeizures = seizures[0].onset < start && start <= seizures[seizures.length - 1].onset;
  const isFew = protocol.validationShare === null && seizures.length < SEIZURES_FOR_HOLDOUT;
  if (bothSidesHaveSeizures && !isFew) return from(start);

  const cuts = midpoints(seizures);
  if (!isFew || !refits) return from(cuts[Math.max(0, Math.floor(fittingShare(protocol) * seizures.length) - 1)]);
  return [-Infinity, ...cuts].map((cut, index) => ({ start: cut, end: cuts[index] ?? Infinity }));
}
