/** Indexes from the highest score to the lowest. */
export function descendingOrder(scores: ArrayLike<number>): Uint32Array {
  return Uint32Array.from({ length: scores.length }, (_, index) => index).sort(
    (a, b) => scores[b] - scores[a] || a - b,
  );
}

/** Ranks from 1 for the lowest; ties share their mean rank. */
export function midranks(scores: ArrayLike<number>): Float64Array {
  const order = descendingOrder(scores).reverse();
  const ranks = new Float64Array(scores.length);
  for (let first = 0, next = 0; first < order.length; first = next) {
    do next++;
    while (next < order.length && scores[order[next]] === scores[order[first]]);
    for (let at = first; at < next; at++) ranks[order[at]] = (first + next + 1) / 2;
  }
  return ranks;
}

/** The Mann-Whitney form, ties counting half. Null without both classes. */
export function rocAuc(scores: ArrayLike<number>, outcomes: ArrayLike<number>): number | null {
  const ranks = midranks(scores);
  let positives = 0;
  let rankSum = 0;
  for (let index = 0; index < ranks.length; index++) {
    positives += outcomes[index];
    rankSum += outcomes[index] * ranks[index];
  }
  const pairs = positives * (ranks.length - positives);
  return pairs === 0 ? null : (rankSum - (positives * (positives + 1)) / 2) / pairs;
}

/** Average precision: the precision at each distinct score, weighted by the recall it adds. Null without both classes. */
export function prAuc(scores: ArrayLike<number>, outcomes: ArrayLike<number>): number | null {
  const order = descendingOrder(scores);
  let hits = 0;
  let counted = 0;
  let area = 0;
  order.forEach((index, position) => {
    hits += outcomes[index];
    if (position + 1 < order.length && scores[order[position + 1]] === scores[index]) return;
    area += ((hits - counted) * hits) / (position + 1);
    counted = hits;
  });
  return hits === 0 || hits === order.length ? null : area / hits;
}
