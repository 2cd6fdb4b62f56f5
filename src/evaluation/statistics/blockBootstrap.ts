import { Random } from '../../core/Random.js';
import { countAtOrBelow } from '../../core/sorted.js';
import { quantile } from '../../core/summaries.js';
import type { Forecasts } from '../Forecasts.js';
import { areaOf, averagePrecisionOf, type Ranking, rankOutcomes, type Tally, tallyOf } from '../metrics/ranking.js';
import { rankWarnings } from '../metrics/warningCurve.js';
import { warningRates, warningRecord, type WarningRates, warningTotals } from '../metrics/warnings.js';
import type { ScoringBasis } from '../ScoringBasis.js';
import type { ConfidenceInterval } from './hanleyMcNeil.js';

const RESAMPLES = 1000;
const MIN_BLOCKS = 5;
const WARNINGS_A_BLOCK = 4;
/** With seizures in two blocks a metric is defined in about 87% of resamples; with three, in 95%. */
const MIN_DEFINED = 0.93;

type Resample = WarningRates & Record<'rocAuc' | 'prAuc' | 'brier' | 'brierSkill' | 'ppAuc', number | null>;

export interface BootstrapIntervals {
  readonly blockCount: number;
  /** By field of Metrics; one is absent where the data are too few to give it. */
  readonly intervals: Partial<Record<keyof Resample, ConfidenceInterval>>;
}

/** A function from how often each block is drawn to the tally of the items at these instants. */
function tallier(ranking: Ranking, instants: Float64Array, cuts: readonly number[]): (draws: Float64Array) => Tally {
  const blocks = Uint32Array.from(instants, (instant) => countAtOrBelow(cuts, instant));
  const repeats = new Float64Array(blocks.length);
  return (draws) => {
    for (let at = 0; at < blocks.length; at++) repeats[at] = draws[blocks[at]];
    return tallyOf(ranking, repeats);
  };
}

function resampler(forecasts: Forecasts, basis: ScoringBasis, cuts: number[]): (draws: Float64Array) => Resample {
  const { issuedAt, probability, baseRate, outcome } = forecasts;
  const record = warningRecord(forecasts, basis);
  const blocks = [-Infinity, ...cuts].map((start, block) => ({
    ...warningTotals(record, { start, end: cuts[block] ?? Infinity }),
    count: 0,
    error: 0,
    baseError: 0,
  }));
  issuedAt.forEach((time, at) => {
    const block = blocks[countAtOrBelow(cuts, time)];
    block.count++;
    block.error += (probability[at] - outcome[at]) ** 2;
    block.baseError += (baseRate[at] - outcome[at]) ** 2;
  });
  const warnings = rankWarnings(forecasts, probability, basis);
  const tallyWindows = tallier(rankOutcomes(probability, outcome), issuedAt, cuts);
  const tallyWarnings = tallier(warnings, warnings.instants, cuts);
  const fields = Object.keys(blocks[0]) as (keyof (typeof blocks)[0])[];
  return (draws) => {
    const totals = { ...blocks[0] };
    for (const field of fields) totals[field] = blocks.reduce((sum, block, at) => sum + draws[at] * block[field], 0);
    const windows = tallyWindows(draws);
    return {
      ...warningRates(totals),
      rocAuc: areaOf(windows),
      prAuc: averagePrecisionOf(windows),
      brier: totals.error / totals.count,
      brierSkill: totals.baseError > 0 ? 1 - totals.error / totals.baseError : null,
      ppAuc: areaOf(tallyWarnings(draws)),
    };
  };
}

/**
 * 95% percentile intervals from resampling runs of consecutive forecasts (Carlstein 1986), as neighbours are not
 * independent. A run holds the square root of their number, and spans at least four warnings.
 */
export function blockBootstrap(forecasts: Forecasts, basis: ScoringBasis): BootstrapIntervals {
  const { issuedAt } = forecasts;
  const { step, leadTime, window } = basis.protocol;
  const size = Math.max(1, Math.sqrt(issuedAt.length), (WARNINGS_A_BLOCK * (leadTime + window)) / step);
  const blockCount = Math.floor(issuedAt.length / size + 1e-9);
  if (blockCount < MIN_BLOCKS) return { blockCount, intervals: {} };
  const cutAt = (block: number): number => issuedAt[Math.floor((block * issuedAt.length) / blockCount)];
  const cuts = Array.from({ length: blockCount - 1 }, (_, block) => cutAt(block + 1));
  const [resample, random] = [resampler(forecasts, basis, cuts), new Random('block bootstrap')];
  const resamples = Array.from({ length: RESAMPLES }, () => {
    const draws = new Float64Array(blockCount);
    for (let draw = 0; draw < blockCount; draw++) draws[random.integer(blockCount)]++;
    return resample(draws);
  });
  const intervals: BootstrapIntervals['intervals'] = {};
  for (const field of Object.keys(resamples[0]) as (keyof Resample)[]) {
    const values = resamples.flatMap((one) => one[field] ?? []);
    const [low, high] = [quantile(values, 0.025), quantile(values, 0.975)];
    // Seizures in only a block or two, or all of them warned, would pass for certainty.
    if (values.length >= MIN_DEFINED * RESAMPLES && low < high) intervals[field] = { low, high };
  }
  return { blockCount, intervals };
}
