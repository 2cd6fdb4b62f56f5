import { Random } from '../../core/Random.js';
import { midranks } from '../metrics/ranking.js';
import type { Protocol } from '../Protocol.js';

const MAX_SHIFTS = 999;

/** The sensitivity of Poisson warnings that spend the same share of time in warning (Snyder 2008). */
export function chanceSensitivity(timeInWarning: number, { leadTime, window, warnFromIssue }: Protocol): number {
  if (!warnFromIssue || timeInWarning >= 1) return timeInWarning;
  const length = leadTime + window;
  const rate = -Math.log(1 - timeInWarning) / length;
  return 1 - Math.exp(-rate * length + 1 - Math.exp(-rate * leadTime));
}

/**
 * The share of circular shifts, the unshifted one included, whose ROC AUC reaches the real one. Shifting keeps
 * the clustering of both series, which a shuffle would break. Null without both classes.
 */
export function circularShiftPValue(scores: Float64Array, outcomes: Float64Array): number | null {
  const count = scores.length;
  const positives = [...outcomes.keys()].filter((index) => outcomes[index] === 1);
  if (positives.length === 0 || positives.length === count) return null;
  const ranks = midranks(scores);
  const rankSum = (shift: number): number => positives.reduce((sum, index) => sum + ranks[(index + shift) % count], 0);
  const random = new Random('circular shifts');
  const shifts = Array.from({ length: Math.min(count - 1, MAX_SHIFTS) }, (_, index) =>
    count - 1 <= MAX_SHIFTS ? index + 1 : 1 + random.integer(count - 1),
  );
  const real = rankSum(0);
  return (1 + shifts.filter((shift) => rankSum(shift) >= real).length) / (1 + shifts.length);
}
