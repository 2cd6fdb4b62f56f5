import { mean } from '../../core/summaries.js';
import { fitLogistic, logit, sigmoid } from '../learners/logistic.js';
import { fitScaler, standardise } from '../learners/standardise.js';

/** probability = sigmoid(slope x score + intercept). */
export interface Calibration {
  readonly slope: number;
  readonly intercept: number;
  /** The scores are probabilities, and enter by their log odds. */
  readonly ofLogOdds: boolean;
}

/** Small enough to say "about the base rate", large enough to keep the order of the scores. */
const LEAST_SLOPE = 1e-3;

/** Platt (1999) scaling with his softened targets. It never reverses the scores, so it leaves ROC AUC alone. */
export function fitCalibration(scores: Float64Array, outcomes: Uint8Array, ofLogOdds = false): Calibration {
  const positives = outcomes.reduce((sum, outcome) => sum + outcome, 0);
  const targets = Float64Array.from(outcomes, (outcome) =>
    outcome ? (positives + 1) / (positives + 2) : 1 / (outcomes.length - positives + 2),
  );
  const raw = { rowCount: scores.length, columnCount: 1, values: ofLogOdds ? scores.map(logit) : scores };
  const scaler = fitScaler(raw);
  const fitted = fitLogistic(standardise(raw, scaler), targets, { c: 1 });
  const [weight, intercept] =
    fitted.weights[0] > LEAST_SLOPE ? [fitted.weights[0], fitted.intercept] : [LEAST_SLOPE, logit(mean(targets))];
  const slope = weight * (scaler.scales[0] || 1);
  return { slope, intercept: intercept - slope * scaler.means[0], ofLogOdds };
}

export function calibrate(scores: Float64Array, calibration: Calibration | null): Float64Array {
  if (!calibration) return scores;
  const { slope, intercept, ofLogOdds } = calibration;
  return scores.map((score) => sigmoid(slope * (ofLogOdds ? logit(score) : score) + intercept));
}
