import { DAY } from '../../core/duration.js';
import { contains, intersect, type Interval, totalLength } from '../../core/intervals.js';
import { countBelow } from '../../core/sorted.js';
import type { Forecasts, ForecastWindows } from '../Forecasts.js';
import type { ScoringBasis } from '../ScoringBasis.js';

/** An unbroken warning. */
export interface Warning extends Interval {
  /** Of its first forecast. */
  readonly issuedAt: number;
  readonly peakProbability: number;
  /** The seizures it warned of; with none it is a false alarm. */
  readonly seizureCount: number;
}

/** What the warnings of a run of forecasts came to. */
export interface WarningRecord {
  /** The time that could have been under warning: at risk, and reached by some scored forecast. */
  readonly judged: readonly Interval[];
  readonly warnings: readonly Warning[];
  /** Of the counted seizures in the window of any forecast, and of a warning one. */
  readonly onsets: readonly number[];
  readonly warnedOnsets: readonly number[];
}

export interface WarningTotals {
  readonly seizureCount: number;
  readonly warnedSeizureCount: number;
  readonly falseAlarmCount: number;
  readonly judgedTime: number;
  readonly warnedTime: number;
}

export interface WarningRates {
  readonly sensitivity: number | null;
  readonly timeInWarning: number | null;
  readonly falseAlarmsPerDay: number | null;
  readonly performanceProduct: number | null;
}

export function warningStarts(forecasts: ForecastWindows, { protocol }: ScoringBasis): Float64Array {
  return protocol.warnFromIssue ? forecasts.issuedAt : forecasts.from;
}

/** The chosen spans, joined where they touch, each with the indexes of its first and last. Both lists ascend. */
function runsOf(starts: Float64Array, ends: Float64Array, chosen?: Float64Array) {
  const runs: { start: number; end: number; first: number; last: number }[] = [];
  for (let index = 0; index < starts.length; index++) {
    if (chosen?.[index] === 0) continue;
    const run = runs.at(-1);
    if (run && starts[index] <= run.end) [run.end, run.last] = [Math.max(run.end, ends[index]), index];
    else runs.push({ start: starts[index], end: ends[index], first: index, last: index });
  }
  return runs;
}

export function judgedTime(forecasts: ForecastWindows, basis: ScoringBasis): Interval[] {
  return intersect(runsOf(warningStarts(forecasts, basis), forecasts.to), basis.atRisk);
}

/** A seizure is warned if it starts in the window of a warning forecast; an unbroken warning counts once. */
export function warningRecord(
  forecasts: ForecastWindows & Pick<Forecasts, 'warning' | 'probability'>,
  basis: ScoringBasis,
): WarningRecord {
  const { issuedAt, from, to, warning, probability } = forecasts;
  const [windows, warnedWindows] = [runsOf(from, to), runsOf(from, to, warning)];
  const onsets = basis.onsets.filter((onset) => contains(windows, onset));
  const warnedOnsets = onsets.filter((onset) => contains(warnedWindows, onset));
  const warnings = runsOf(warningStarts(forecasts, basis), to, warning).map(({ start, end, first, last }) => ({
    issuedAt: issuedAt[first],
    start,
    end,
    peakProbability: probability.subarray(first, last + 1).reduce((peak, value) => Math.max(peak, value)),
    seizureCount: countBelow(warnedOnsets, end) - countBelow(warnedOnsets, start),
  }));
  return { judged: judgedTime(forecasts, basis), warnings, onsets, warnedOnsets };
}

/** Over a span of time. A false alarm belongs to the span that it starts in. */
export function warningTotals(
  record: WarningRecord,
  span: Interval = { start: -Infinity, end: Infinity },
): WarningTotals {
  const countIn = (instants: readonly number[]): number =>
    countBelow(instants, span.end) - countBelow(instants, span.start);
  const judged = intersect(record.judged, [span]);
  return {
    seizureCount: countIn(record.onsets),
    warnedSeizureCount: countIn(record.warnedOnsets),
    falseAlarmCount: countIn(
      record.warnings.filter(({ seizureCount }) => seizureCount === 0).map(({ start }) => start),
    ),
    judgedTime: totalLength(judged),
    warnedTime: totalLength(intersect(record.warnings, judged)),
  };
}

/** The performance product is sensitivity x (1 - time in warning) (Lu 2025, section III-A). */
export function warningRates(totals: WarningTotals): WarningRates {
  const { seizureCount, judgedTime: time } = totals;
  const sensitivity = seizureCount > 0 ? totals.warnedSeizureCount / seizureCount : null;
  const timeInWarning = time > 0 ? totals.warnedTime / time : null;
  return {
    sensitivity,
    timeInWarning,
    falseAlarmsPerDay: time > 0 ? totals.falseAlarmCount / (time / DAY) : null,
    performanceProduct: sensitivity === null || timeInWarning === null ? null : sensitivity * (1 - timeInWarning),
  };
}
