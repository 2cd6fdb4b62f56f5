import normalCdf from '@stdlib/stats-base-dists-normal-cdf';
import { midranks } from '../metrics/ranking.js';

const MAX_EXACT_PAIRS = 200;

/** P(a sum of randomly chosen ranks < limit), and the same with <=. Ranks are doubled, so that midranks are whole. */
function lowerTails(ranks: Float64Array, limit: number): [number, number] {
  if (ranks.length > MAX_EXACT_PAIRS) {
    const centre = ranks.reduce((sum, rank) => sum + rank / 2, 0);
    const tail = normalCdf(limit, centre, Math.sqrt(ranks.reduce((sum, rank) => sum + rank ** 2 / 4, 0)));
    return [tail, tail];
  }
  const chances = new Float64Array(2 * limit + 1);
  chances[0] = 1;
  for (const rank of ranks) {
    for (let sum = 2 * limit; sum >= 0; sum--)
      chances[sum] = (chances[sum] + (sum >= 2 * rank ? chances[sum - 2 * rank] : 0)) / 2;
  }
  const atOrBelow = chances.reduce((sum, chance) => sum + chance);
  return [atOrBelow - chances[2 * limit], atOrBelow];
}

/**
 * The p-values of Wilcoxon's (1945) signed-rank test, exact up to 200 pairs, ties included. Zeros are dropped; null if
 * nothing else is left.
 */
export function wilcoxon(differences: readonly number[]): Record<'twoSided' | 'greater' | 'less', number> | null {
  // Rounding keeps 0.3 - 0.2 tied with 0.2 - 0.1.
  const nonzero = differences.map((difference) => Math.round(difference * 1e12)).filter((whole) => whole !== 0);
  if (nonzero.length === 0) return null;
  const ranks = midranks(nonzero.map(Math.abs));
  const rankSum = (sign: number): number =>
    ranks.reduce((sum, rank, index) => sum + (nonzero[index] * sign > 0 ? rank : 0), 0);
  const [above, below] = [rankSum(1), rankSum(-1)];
  const [beyond, near] = lowerTails(ranks, Math.min(above, below));
  const [greater, less] = above > below ? [near, 1 - beyond] : [1 - beyond, near];
  return { twoSided: Math.min(1, 2 * near), greater, less };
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
