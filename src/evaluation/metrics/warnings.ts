import { DAY } from '../../core/duration.js';
import { contains, intersect, type Interval, totalLength, union } from '../../core/intervals.js';
import { countBelow } from '../../core/sorted.js';
import type { Forecasts } from '../Forecasts.js';
import type { Schedule } from '../Schedule.js';

export type ForecastWindows = Pick<Forecasts, 'issuedAt' | 'from' | 'to'>;

export interface WarningMetrics {
  readonly seizureCount: number;
  readonly warnedSeizureCount: number;
  readonly sensitivity: number | null;
  readonly timeInWarning: number | null;
  readonly falseAlarmsPerDay: number | null;
  readonly performanceProduct: number | null;
}

export function warningStarts(forecasts: ForecastWindows, schedule: Schedule): Float64Array {
  return schedule.protocol.warnFromIssue ? forecasts.issuedAt : forecasts.from;
}

function spans(starts: Float64Array, ends: Float64Array, chosen?: Float64Array): Interval[] {
  return union(Array.from(starts, (start, index) => ({ start, end: chosen?.[index] === 0 ? start : ends[index] })));
}

/** The time that could have been under warning: at risk, and reached by some scored forecast. */
export function judgedTime(forecasts: ForecastWindows, schedule: Schedule): Interval[] {
  return intersect(spans(warningStarts(forecasts, schedule), forecasts.to), schedule.atRisk);
}

/** A seizure is warned if it starts in the window of a warning forecast; an unbroken warning counts once. */
export function warningMetrics(
  forecasts: ForecastWindows & Pick<Forecasts, 'warning'>,
  schedule: Schedule,
): WarningMetrics {
  const { from, to, warning } = forecasts;
  const windows = spans(from, to);
  const warnedWindows = spans(from, to, warning);
  const seizures = schedule.onsets.filter((onset) => contains(windows, onset));
  const warned = seizures.filter((onset) => contains(warnedWindows, onset));
  const warnings = spans(warningStarts(forecasts, schedule), to, warning);
  const falseAlarms = warnings.filter(({ start, end }) => countBelow(warned, end) === countBelow(warned, start));
  const judged = judgedTime(forecasts, schedule);
  const time = totalLength(judged);

  const sensitivity = seizures.length > 0 ? warned.length / seizures.length : null;
  const timeInWarning = time > 0 ? totalLength(intersect(warnings, judged)) / time : null;
  return {
    seizureCount: seizures.length,
    warnedSeizureCount: warned.length,
    sensitivity,
    timeInWarning,
    falseAlarmsPerDay: time > 0 ? falseAlarms.length / (time / DAY) : null,
    performanceProduct: sensitivity === null || timeInWarning === null ? null : sensitivity * (1 - timeInWarning),
  };
}
