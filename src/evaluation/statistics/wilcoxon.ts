import normalCdf from '@stdlib/stats-base-dists-normal-cdf';
import { midranks } from '../metrics/ranking.js';

const MAX_EXACT_PAIRS = 200;

/** P(a sum of randomly chosen ranks <= limit). Ranks are doubled, so that midranks are whole. */
function lowerTail(ranks: Float64Array, limit: number): number {
  if (ranks.length > MAX_EXACT_PAIRS) {
    const centre = ranks.reduce((sum, rank) => sum + rank / 2, 0);
    return normalCdf(limit, centre, Math.sqrt(ranks.reduce((sum, rank) => sum + rank ** 2 / 4, 0)));
  }
  const chances = new Float64Array(2 * limit + 1);
  chances[0] = 1;
  for (const rank of ranks) {
    for (let sum = 2 * limit; sum >= 0; sum--)
      chances[sum] = (chances[sum] + (sum >= 2 * rank ? chances[sum - 2 * rank] : 0)) / 2;
  }
  return chances.reduce((sum, chance) => sum + chance);
}

/** Wilcoxon's signed-rank test, exact up to 200 pairs, ties included. Zeros are dropped; null if nothing else is left. */
export function wilcoxon(
  differences: readonly number[],
  alternative: 'two-sided' | 'greater' = 'two-sided',
): number | null {
  // Rounding keeps 0.3 - 0.2 tied with 0.2 - 0.1.
  const nonzero = differences
    .map((difference) => Number(difference.toFixed(12)))
    .filter((difference) => difference !== 0);
  if (nonzero.length === 0) return null;
  const ranks = midranks(nonzero.map(Math.abs));
  const rankSum = (sign: number): number =>
    ranks.reduce((sum, rank, index) => sum + (nonzero[index] * sign > 0 ? rank : 0), 0);
  if (alternative === 'greater') return lowerTail(ranks, rankSum(-1));
  return Math.min(1, 2 * lowerTail(ranks, Math.min(rankSum(1), rankSum(-1))));
}

/** Holm's step-down adjustment. Nulls stay, and do not count as tests. */
export function holm(pValues: readonly (number | null)[]): (number | null)[] {
  const tests = pValues.flatMap((p, index) => (p === null ? [] : [{ p, index }])).sort((a, b) => a.p - b.p);
  const adjusted = [...pValues];
  let floor = 0;
  tests.forEach(({ p, index }, position) => {
    floor = Math.max(floor, Math.min(1, p * (tests.length - position)));
    adjusted[index] = floor;
  });
  return adjusted;
}
