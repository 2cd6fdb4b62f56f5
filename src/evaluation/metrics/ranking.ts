/** Scored items, each weighing so much as a positive and so much as a negative. */
export interface Ranking {
  /** The distinct scores, highest first. */
  readonly thresholds: Float64Array;
  /** Each item's index in `thresholds`. */
  readonly levels: Uint32Array;
  readonly positives: ArrayLike<number>;
  readonly negatives: ArrayLike<number>;
}

/** The weight of the positives and the negatives at or over each distinct score, highest first. */
export interface Tally {
  readonly thresholds: Float64Array;
  readonly hits: Float64Array;
  readonly misses: Float64Array;
}

export function levelsOf(scores: ArrayLike<number>): Pick<Ranking, 'thresholds' | 'levels'> {
  // A typed array sorts many times faster than indexes under a comparator.
  const sorted = new Float64Array(scores).sort().reverse();
  let count = 0;
  for (let at = 0; at < sorted.length; at++)
    if (at === 0 || sorted[at] !== sorted[count - 1]) sorted[count++] = sorted[at];
  const levels = new Uint32Array(scores.length);
  for (let index = 0; index < scores.length; index++) {
    let low = 0;
    for (let high = count - 1; low < high;) {
      const middle = (low + high) >>> 1;
      if (sorted[middle] > scores[index]) low = middle + 1;
      else high = middle;
    }
    levels[index] = low;
  }
  return { thresholds: sorted.subarray(0, count), levels };
}

export function rankOutcomes(scores: ArrayLike<number>, outcomes: ArrayLike<number>): Ranking {
  const positives = new Float64Array(outcomes);
  return { ...levelsOf(scores), positives, negatives: positives.map((outcome) => 1 - outcome) };
}

/** With `repeats`, each item counts that many times. */
export function tallyOf({ thresholds, levels, positives, negatives }: Ranking, repeats?: Float64Array): Tally {
  const [hits, misses] = [new Float64Array(thresholds.length), new Float64Array(thresholds.length)];
  for (let index = 0; index < levels.length; index++) {
    const times = repeats ? repeats[index] : 1;
    hits[levels[index]] += times * positives[index];
    misses[levels[index]] += times * negatives[index];
  }
  for (let level = 1; level < thresholds.length; level++) {
    hits[level] += hits[level - 1];
    misses[level] += misses[level - 1];
  }
  return { thresholds, hits, misses };
}

export function hasBothClasses({ hits, misses }: Tally): boolean {
  return hits[hits.length - 1] > 0 && misses[misses.length - 1] > 0;
}

/** By trapezoids from the origin, which is the Mann-Whitney form with ties counting half. */
export function areaOf(tally: Tally): number | null {
  if (!hasBothClasses(tally)) return null;
  const { hits, misses } = tally;
  let area = misses[0] * hits[0];
  for (let at = 1; at < hits.length; at++) area += (misses[at] - misses[at - 1]) * (hits[at] + hits[at - 1]);
  return Math.min(1, area / (2 * hits[hits.length - 1] * misses[misses.length - 1]));
}

/** The precision at each distinct score, weighted by the recall it adds. */
export function averagePrecisionOf(tally: Tally): number | null {
  if (!hasBothClasses(tally)) return null;
  const { hits, misses } = tally;
  let area = 0;
  for (let at = 0, before = 0; at < hits.length; before = hits[at++]) {
    if (hits[at] > before) area += ((hits[at] - before) * hits[at]) / (hits[at] + misses[at]);
  }
  return area / hits[hits.length - 1];
}

/** Ranks from 1 for the lowest; ties share their mean rank. */
export function midranks(scores: ArrayLike<number>): Float64Array {
  const { thresholds, levels } = levelsOf(scores);
  const atOrOver = new Float64Array(thresholds.length + 1);
  for (const level of levels) atOrOver[level + 1]++;
  for (let level = 1; level < atOrOver.length; level++) atOrOver[level] += atOrOver[level - 1];
  return new Float64Array(levels).map((level) => levels.length - (atOrOver[level] + atOrOver[level + 1] - 1) / 2);
}

/** The area under the ROC curve (Hanley and McNeil 1982). Null without both classes. */
export function rocAuc(scores: ArrayLike<number>, outcomes: ArrayLike<number>): number | null {
  return areaOf(tallyOf(rankOutcomes(scores, outcomes)));
}

/** Average precision, as scikit-learn has it. Null without both classes. */
export function prAuc(scores: ArrayLike<number>, outcomes: ArrayLike<number>): number | null {
  return averagePrecisionOf(tallyOf(rankOutcomes(scores, outcomes)));
}
