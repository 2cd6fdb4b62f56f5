import { type Interval, union } from '../../core/intervals.js';
import { countBelow } from '../../core/sorted.js';
import type { Examples } from '../../evaluation/examples.js';
import type { Schedule } from '../../evaluation/Schedule.js';
import { seizureFolds } from '../../evaluation/seizureStretches.js';
import { cutAtShare, fittingShare } from '../../evaluation/splits.js';

export const SEIZURES_FOR_HOLDOUT = 8;

/**
 * What is held out of the training period in turn: its last part or, with few seizures, the time around each one.
 * A method that is never refitted gets one part. That is moved where need be, so that both sides hold a seizure.
 */
export function validationParts(
  schedule: Schedule,
  times: Float64Array,
  examples: Examples,
  refits: boolean,
): Interval[][] {
  const { protocol } = schedule;
  const share = fittingShare(protocol);
  const from = (start: number): Interval[][] => [[{ start, end: Infinity }]];
  const folds = protocol.target === 'SEIZURE' ? seizureFolds(schedule, times) : [];
  if (folds.length < 2) return from(times[Math.floor(share * times.length)]);

  const isFew = protocol.validationShare === null && schedule.seizuresForecastAt(times).length < SEIZURES_FOR_HOLDOUT;
  if (isFew && refits) return folds;
  const start = cutAtShare(schedule, times, share);
  const fitted = examples.labels.filter((_, at) => schedule.windowOf(examples.times[at]).end <= start);
  const validates = schedule.seizuresForecastAt(times.subarray(countBelow(times, start))).length > 0;
  if (!isFew && validates && fitted.includes(0) && fitted.includes(1)) return from(start);
  return [union(folds.slice(Math.max(1, Math.floor(share * folds.length))).flat())];
}
