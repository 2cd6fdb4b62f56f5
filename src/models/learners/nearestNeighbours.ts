import type { Matrix } from '../../core/Matrix.js';
import { Distances } from './Distances.js';

/** For each query in turn, the k reference rows nearest to it, nearest first. Of equally near ones, the earlier. */
export function nearestNeighbours(reference: Matrix, queries: Matrix, k: number): Int32Array {
  const nearest = new Int32Array(queries.rowCount * k);
  const distancesOf = new Float32Array(nearest.length).fill(Infinity);
  new Distances(reference).scan(queries, (query, first, distances) => {
    const last = query * k + k - 1;
    let worst = distancesOf[last];
    for (let at = 0; at < distances.length; at++) {
      if (distances[at] >= worst) continue;
      let slot = last;
      for (; slot > query * k && distancesOf[slot - 1] > distances[at]; slot--) {
        distancesOf[slot] = distancesOf[slot - 1];
        nearest[slot] = nearest[slot - 1];
      }
      distancesOf[slot] = distances[at];
      nearest[slot] = first + at;
      worst = distancesOf[last];
    }
  });
  return nearest;
}

/** The mean target of each query's k neighbours: for labels of 0 and 1, scikit-learn's predict_proba. */
export function neighbourMeans(nearest: Int32Array, k: number, targets: ArrayLike<number>): Float64Array {
  const sums = new Float64Array(nearest.length / k);
  for (let at = 0; at < nearest.length; at++) sums[Math.floor(at / k)] += targets[nearest[at]];
  return sums.map((sum) => sum / k);
}
