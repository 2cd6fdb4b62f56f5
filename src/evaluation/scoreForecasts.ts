import type { Forecasts } from './Forecasts.js';
import { brier, brierSkill } from './metrics/brier.js';
import { prAuc, rocAuc } from './metrics/ranking.js';
import { areaUnder, warningCurve } from './metrics/warningCurve.js';
import { type WarningMetrics, warningMetrics } from './metrics/warnings.js';
import type { Schedule } from './Schedule.js';
import { chanceSensitivity, circularShiftPValue } from './statistics/chance.js';

/** A metric that is undefined on the data is null, never 0. */
export interface Metrics extends WarningMetrics {
  readonly forecastCount: number;
  readonly positiveCount: number;
  readonly rocAuc: number | null;
  readonly prAuc: number | null;
  readonly brier: number | null;
  readonly brierSkill: number | null;
  readonly ppAuc: number | null;
  readonly chanceSensitivity: number | null;
  readonly pValue: number | null;
}

export const METRIC_FIELDS = {
  ROC_AUC: 'rocAuc',
  PR_AUC: 'prAuc',
  BRIER: 'brier',
  BRIER_SKILL: 'brierSkill',
  SENSITIVITY: 'sensitivity',
  TIME_IN_WARNING: 'timeInWarning',
  FALSE_ALARMS_PER_DAY: 'falseAlarmsPerDay',
  PERFORMANCE_PRODUCT: 'performanceProduct',
  PP_AUC: 'ppAuc',
} as const satisfies Record<string, keyof Metrics>;

export type MetricName = keyof typeof METRIC_FIELDS;

export function scoreForecasts(forecasts: Forecasts, schedule: Schedule): Metrics {
  const { probability, outcome, baseRate } = forecasts;
  const warnings = warningMetrics(forecasts, schedule);
  return {
    forecastCount: outcome.length,
    positiveCount: outcome.reduce((sum, value) => sum + value, 0),
    rocAuc: rocAuc(probability, outcome),
    prAuc: prAuc(probability, outcome),
    brier: brier(probability, outcome),
    brierSkill: brierSkill(probability, baseRate, outcome),
    ...warnings,
    ppAuc: areaUnder(warningCurve(forecasts, probability, schedule)),
    chanceSensitivity:
      warnings.timeInWarning === null ? null : chanceSensitivity(warnings.timeInWarning, schedule.protocol),
    pValue: circularShiftPValue(probability, outcome),
  };
}
