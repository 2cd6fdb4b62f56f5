import { type Forecasts, RISK_LEVELS } from '../../evaluation/Forecasts.js';
import type { Protocol } from '../../evaluation/Protocol.js';
import type { Schedule } from '../../evaluation/Schedule.js';
import { methodOf, type ModelSpec } from '../ModelSpec.js';
import type { PatientHistory } from '../PatientHistory.js';
import { calibrate, type Calibration } from './calibration.js';

/** All that is needed to issue forecasts. Stored as typed JSON. */
export interface TrainedModel {
  readonly spec: ModelSpec;
  readonly protocol: Protocol;
  readonly methodVersion: number;
  readonly trainedUntil: number;
  readonly state: unknown;
  readonly calibration: Calibration | null;
  /** At or over it a forecast warns, and is HIGH. Null: no threshold did better than never warning. */
  readonly threshold: number | null;
  /** Below it a forecast is LOW. */
  readonly moderateFrom: number;
  readonly baseRate: number;
}

/** The forecasts that a model can issue at these times. Outcomes come from `schedule`, and are NaN where unknown. */
export async function issueForecasts(
  model: TrainedModel,
  history: PatientHistory,
  schedule: Schedule,
  times: Float64Array,
): Promise<Forecasts> {
  const { spec, protocol, threshold, moderateFrom } = model;
  const input = { params: spec.params, protocol, history: history.asOf(times[times.length - 1]), times };
  const all = calibrate(await methodOf(spec).predict(model.state, input), model.calibration);
  if (all.length !== times.length || all.some((value) => value < 0 || value > 1)) {
    throw new RangeError(
      `${spec.method} must give a probability from 0 to 1, or NaN, for each of ${times.length} times.`,
    );
  }
  const issuedAt = times.filter((_, index) => !Number.isNaN(all[index]));
  const probability = all.filter((value) => !Number.isNaN(value));
  const warning = probability.map((value) => Number(threshold !== null && value >= threshold));
  return {
    issuedAt,
    from: issuedAt.map((time) => schedule.windowOf(time).start),
    to: issuedAt.map((time) => schedule.windowOf(time).end),
    probability,
    outcome: issuedAt.map((time) => schedule.outcomeOf(time)),
    level: probability.map((value, index) =>
      RISK_LEVELS.indexOf(warning[index] ? 'HIGH' : value >= moderateFrom ? 'MODERATE' : 'LOW'),
    ),
    warning,
    baseRate: issuedAt.map(() => model.baseRate),
  };
}
