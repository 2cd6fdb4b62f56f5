import { Random } from '../../core/Random.js';
import { midranks } from '../metrics/ranking.js';
import type { Protocol } from '../Protocol.js';

const MAX_SHIFTS = 9999;

/** The sensitivity of Poisson warnings that spend the same share of time in warning (Snyder 2008). */
export function chanceSensitivity(
  timeInWarning: number,
  { leadTime, window, warnFromIssue }: Pick<Protocol, 'leadTime' | 'window' | 'warnFromIssue'>,
): number {
  if (!warnFromIssue || timeInWarning >= 1) return timeInWarning;
  const length = leadTime + window;
  const rate = -Math.log(1 - timeInWarning) / length;
  return 1 - Math.exp(-rate * length + 1 - Math.exp(-rate * leadTime));
}

/** The chance of at least `successes` in independent trials: Snyder's one-sided test, for seizures that do not cluster. */
export function binomialPValue(successes: number, trials: number, chance: number): number {
  if (successes === 0 || chance >= 1) return 1;
  let [tail, logTerm] = [0, trials * Math.log1p(-chance)];
  for (let count = 1; count <= trials; count++) {
    logTerm += Math.log(((trials - count + 1) / count) * (chance / (1 - chance)));
    if (count >= successes) tail += Math.exp(logTerm);
  }
  return Math.min(1, tail);
}

/** Where each run of ones starts and ends, in turn. */
function edgesOfRuns(outcomes: Float64Array): Int32Array {
  const edges: number[] = [];
  for (let at = 0; at <= outcomes.length; at++) if ((outcomes[at] === 1) !== (edges.length % 2 === 1)) edges.push(at);
  return Int32Array.from(edges);
}

/**
 * The share of circular shifts, the unshifted one included, whose ROC AUC reaches the real one: all of them, or 9,999
 * drawn at random. Shifting keeps the clustering of both series, which a shuffle would break. Null without both classes.
 */
export function circularShiftPValue(scores: Float64Array, outcomes: Float64Array): number | null {
  if (!outcomes.includes(1) || !outcomes.includes(0)) return null;
  const count = scores.length;
  const ranks = midranks(scores);
  // ROC AUC rises with the positives' rank sum, which running sums over two laps give for a whole run at once.
  const before = new Float64Array(2 * count + 1);
  for (let at = 0; at < 2 * count; at++) before[at + 1] = before[at] + ranks[at % count];
  const edges = edgesOfRuns(outcomes);
  const rankSum = (shift: number): number => {
    let sum = 0;
    for (let at = 0; at < edges.length; at += 2) sum += before[edges[at + 1] + shift] - before[edges[at] + shift];
    return sum;
  };
  const [real, random, shifts] = [rankSum(0), new Random('circular shifts'), Math.min(count - 1, MAX_SHIFTS)];
  let reached = 1;
  for (let shift = 1; shift <= shifts; shift++) {
    if (rankSum(shifts === count - 1 ? shift : 1 + random.integer(count - 1)) >= real) reached++;
  }
  return reached / (1 + shifts);
}
