import { triangleIndex } from './correlations.js';
import type { Kernels } from './Kernels.js';

/** The eigenvalues, largest first, of the given rows and columns of a symmetric matrix held as its lower triangle. */
export function symmetricEigenvalues(kernels: Kernels, triangle: Float64Array, rows: readonly number[]): Float64Array {
  const size = rows.length;
  if (size === 0) return new Float64Array();
  const [matrix, out] = [kernels.buffer('symmetric', 8 * size * size), kernels.buffer('eigenvalues', 24 * size)];
  const square = kernels.doubles(matrix, size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) square[i * size + j] = triangle[triangleIndex(rows[i], rows[j])];
  }
  const hasConverged = kernels.run.symmetricEigenvalues(out, matrix, size);
  const values = kernels.doubles(out, size).slice();
  return hasConverged ? values.sort().reverse() : values.fill(NaN);
}
