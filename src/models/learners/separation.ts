import { type Matrix, takeRows } from '../../core/Matrix.js';
import { fitScaler } from './standardise.js';

/** For each column, the distance between the class means over the root of the summed variances (Fisher's criterion). */
export function separation(inputs: Matrix, labels: ArrayLike<number>): Float64Array {
  const rows = Array.from(labels, (_, row) => row);
  const [negative, positive] = [0, 1].map((label) =>
    fitScaler(
      takeRows(
        inputs,
        rows.filter((row) => labels[row] === label),
      ),
    ),
  );
  const variance = (scale: number): number => (scale > 0 ? scale ** -2 : 0);
  return positive.means.map(
    (mean, column) =>
      Math.abs(mean - negative.means[column]) /
      Math.sqrt(variance(positive.scales[column]) + variance(negative.scales[column]) + 1e-12),
  );
}

/** The indexes of the `count` highest values, highest first. Those that are NaN are never among them. */
export function highest(values: ArrayLike<number>, count: number): number[] {
  return Array.from(values, (_, index) => index)
    .filter((index) => !Number.isNaN(values[index]))
    .sort((a, b) => values[b] - values[a] || a - b)
    .slice(0, count);
}
