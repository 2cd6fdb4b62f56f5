import type { Forecasts } from '../Forecasts.js';
import type { ScoringBasis } from '../ScoringBasis.js';
import { hasBothClasses, type Ranking, rankOutcomes, type Tally, tallyOf } from './ranking.js';
import { type OperatingPoint, warningCurve } from './warningCurve.js';

export interface ReliabilityBin {
  readonly meanProbability: number;
  readonly observedRate: number;
  readonly forecastCount: number;
}

/** Each curve runs from the highest threshold down, and is empty where it is undefined. */
export interface Curves {
  readonly roc: readonly { threshold: number; falsePositiveRate: number; truePositiveRate: number }[];
  readonly precisionRecall: readonly { threshold: number; recall: number; precision: number }[];
  readonly warning: readonly OperatingPoint[];
  readonly reliability: readonly ReliabilityBin[];
}

const MAX_POINTS = 1000;
const RELIABILITY_BINS = 10;
const LEAST_SPLIT_BIN = 20;

/** The levels at which the ROC curve turns, thinned evenly where there are more than a plot can show. */
function turningLevels(tally: Tally): number[] {
  if (!hasBothClasses(tally)) return [];
  const { hits } = tally;
  const turns = [...hits.keys()].filter((at) => hits[at] !== (hits[at - 1] ?? 0) || hits[at] !== hits[at + 1]);
  const stride = Math.ceil(turns.length / MAX_POINTS);
  return turns.filter((_, index) => (turns.length - 1 - index) % stride === 0);
}

/**
 * Bins of about equal counts, lowest first: with rare outcomes, equal widths would put nearly all in the first. A large
 * tie gets a bin to itself, and so do the few forecasts that lie in a higher tenth of probability than the rest.
 */
function reliabilityOf({ thresholds, levels }: Ranking, { hits, misses }: Tally): ReliabilityBin[] {
  const bins: ReliabilityBin[] = [];
  const upTo = (level: number): number => (level < 0 ? 0 : hits[level] + misses[level]);
  const tenthOf = (share: number): number => Math.floor(share * RELIABILITY_BINS + 1e-9);
  let [closed, sum] = [-1, 0];
  for (let at = 0; at < thresholds.length; at++) {
    sum += thresholds[at] * (upTo(at) - upTo(at - 1));
    const forecastCount = upTo(at) - upTo(closed);
    const isFull = tenthOf(upTo(at) / levels.length) > tenthOf(upTo(closed) / levels.length);
    const precedesTie = tenthOf((upTo(at + 1) - upTo(at)) / levels.length) > 0;
    const standsOut = forecastCount >= LEAST_SPLIT_BIN && tenthOf(thresholds[at + 1]) < tenthOf(thresholds[at]);
    if (!isFull && !precedesTie && !standsOut) continue;
    const observedRate = (hits[at] - (hits[closed] ?? 0)) / forecastCount;
    bins.push({ meanProbability: sum / forecastCount, observedRate, forecastCount });
    [closed, sum] = [at, 0];
  }
  return bins.reverse();
}

export function curvesOf(forecasts: Forecasts, basis: ScoringBasis): Curves {
  const ranking = rankOutcomes(forecasts.probability, forecasts.outcome);
  const tally = tallyOf(ranking);
  const { thresholds, hits, misses } = tally;
  const [positives, negatives] = [hits[hits.length - 1], misses[misses.length - 1]];
  const levels = turningLevels(tally);
  return {
    roc: levels.map((at) => ({
      threshold: thresholds[at],
      falsePositiveRate: misses[at] / negatives,
      truePositiveRate: hits[at] / positives,
    })),
    precisionRecall: levels.map((at) => ({
      threshold: thresholds[at],
      recall: hits[at] / positives,
      precision: hits[at] / (hits[at] + misses[at]),
    })),
    warning: warningCurve(forecasts, forecasts.probability, basis),
    reliability: reliabilityOf(ranking, tally),
  };
}
