import { type Interval, contains } from '../core/intervals.js';
import { partitionPoint } from '../core/sorted.js';
import { finiteOrNull } from '../core/summaries.js';
import type { Forecasts } from './Forecasts.js';
import { highestScoreAt } from './metrics/warningCurve.js';
import type { WarningRecord } from './metrics/warnings.js';
import type { Schedule } from './Schedule.js';

export interface SeizureOutcome {
  readonly onset: number;
  readonly precision: number | null;
  readonly result: 'WARNED' | 'MISSED' | 'NOT_LEAD' | 'NOT_FORECAST';
  /** From the issue of its warning's first forecast. */
  readonly notice: number | null;
  /** The highest of the forecasts whose window it starts in. */
  readonly probability: number | null;
}

/** Every seizure that starts in the tested time or in a tested window, whether it counts or not. */
export function seizureOutcomes(
  forecasts: Forecasts,
  { warnings, warnedOnsets }: WarningRecord,
  schedule: Schedule,
  tested: readonly Interval[],
): SeizureOutcome[] {
  const { seizures } = schedule.timeline;
  const [counted, warned] = [new Set(schedule.counted), new Set(warnedOnsets)];
  const onsets = Float64Array.from(seizures, ({ onset }) => onset);
  const highest = highestScoreAt(onsets, forecasts.from, forecasts.to, forecasts.probability);
  return seizures.flatMap((seizure, index): SeizureOutcome[] => {
    const { onset, precision } = seizure;
    const probability = finiteOrNull(highest[index]);
    const outcome = { onset, precision, probability, notice: null };
    if (probability === null && !contains(tested, onset)) return [];
    if (!counted.has(seizure)) return [{ ...outcome, result: 'NOT_LEAD' }];
    if (!warned.has(onset)) return [{ ...outcome, result: probability === null ? 'NOT_FORECAST' : 'MISSED' }];
    const { issuedAt } = warnings[partitionPoint(warnings.length, (at) => warnings[at].end <= onset)];
    return [{ ...outcome, result: 'WARNED', notice: onset - issuedAt }];
  });
}
