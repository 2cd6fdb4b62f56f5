import type { Matrix } from '../../core/Matrix.js';

export interface Scaler {
  readonly means: Float64Array;
  /** Zero for a column that is constant or wholly missing, which then carries nothing. */
  readonly scales: Float64Array;
}

export function fitScaler({ rowCount, columnCount, values }: Matrix): Scaler {
  const [counts, means, squares] = [0, 1, 2].map(() => new Float64Array(columnCount));
  for (let row = 0; row < rowCount; row++) {
    for (let column = 0; column < columnCount; column++) {
      const value = values[row * columnCount + column];
      if (Number.isNaN(value)) continue;
      const step = value - means[column];
      means[column] += step / ++counts[column];
      squares[column] += step * (value - means[column]);
    }
  }
  const scales = squares.map((sum, column) => {
    const deviation = Math.sqrt(sum / counts[column]);
    return deviation > 1e-9 * Math.max(1e-3, Math.abs(means[column])) ? 1 / deviation : 0;
  });
  return { means, scales };
}

/** Z-scores, kept within `limit`. A missing value becomes the training mean. */
export function standardise(
  { rowCount, columnCount, values }: Matrix,
  { means, scales }: Scaler,
  limit = Infinity,
): Matrix {
  const scaled = values.slice();
  for (let row = 0, at = 0; row < rowCount; row++) {
    for (let column = 0; column < columnCount; column++, at++) {
      const score = (values[at] - means[column]) * scales[column];
      scaled[at] = Number.isNaN(score) ? 0 : Math.max(-limit, Math.min(limit, score));
    }
  }
  return { rowCount, columnCount, values: scaled };
}
