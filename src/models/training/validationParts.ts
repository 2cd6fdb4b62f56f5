import type { Interval } from '../../core/intervals.js';
import type { TimedSeizure } from '../../core/Timeline.js';
import type { Schedule } from '../../evaluation/Schedule.js';
import { seizureStretches } from '../../evaluation/seizureStretches.js';
import { cutAtShare, fittingShare } from '../../evaluation/splits.js';

export const SEIZURES_FOR_HOLDOUT = 8;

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
  const share = fittingShare(protocol);
  const from = (start: number): Interval[] => [{ start, end: Infinity }];
  const stretches = protocol.target === 'SEIZURE' ? seizureStretches(schedule, times) : [];
  if (stretches.length < 2) return from(times[Math.floor(share * times.length)]);

  const isFew = protocol.validationShare === null && seizures.length < SEIZURES_FOR_HOLDOUT;
  if (isFew && refits) return stretches;
  const start = cutAtShare(schedule, times, share);
  const { from: opens, to: closes } = schedule.windowsAt(times.filter((time) => time >= start));
  const validates = seizures.some(({ onset }) => onset >= opens[0] && onset < closes[closes.length - 1]);
  if (!isFew && validates && start >= stretches[0].end) return from(start);
  return from(stretches[Math.max(1, Math.floor(share * stretches.length))].start);
}
