import { type Matrix, takeRows } from '../../core/Matrix.js';
import { Distances } from './Distances.js';
import { solveSvmDual } from './solveSvmDual.js';

export interface RbfSvmOptions {
  /** The cost of a margin violation. */
  readonly c: number;
  /** The kernel is exp(-gamma x squared distance). Default: 1 over the column count, which suits z-scores. */
  readonly gamma?: number;
  readonly sampleWeights?: ArrayLike<number>;
}

export interface RbfSvm {
  readonly supportVectors: Matrix;
  readonly coefficients: Float64Array;
  readonly intercept: number;
  readonly gamma: number;
}

const CACHE_BYTES = 2 ** 28;

/** Rows of the kernel matrix, the most recently used of them kept. */
function kernelRows(inputs: Matrix, gamma: number): (row: number) => Float32Array {
  const distances = new Distances(inputs);
  const capacity = Math.max(2, CACHE_BYTES / (4 * inputs.rowCount));
  const kept = new Map<number, Float32Array>();
  return (row) => {
    let values = kept.get(row);
    if (!values) {
      const [oldest] = kept;
      const isFull = kept.size >= capacity;
      if (isFull) kept.delete(oldest[0]);
      values = isFull ? oldest[1] : new Float32Array(inputs.rowCount);
      distances.fromReference(row, values);
      for (let at = 0; at < values.length; at++) values[at] = Math.exp(-gamma * Math.max(0, values[at]));
      values[row] = 1;
    }
    kept.delete(row);
    kept.set(row, values);
    return values;
  };
}

/** An SVM with a Gaussian kernel, as scikit-learn's SVC. Labels are 0 and 1; no input may be missing. */
export function fitRbfSvm(inputs: Matrix, labels: ArrayLike<number>, options: RbfSvmOptions): RbfSvm {
  const { c, gamma = 1 / inputs.columnCount, sampleWeights } = options;
  const limits = Float64Array.from(labels, (label, row) => (label ? c : -c) * (sampleWeights?.[row] ?? 1));
  const { coefficients, intercept } = solveSvmDual(kernelRows(inputs, gamma), limits);
  const support = Array.from(coefficients.keys()).filter((row) => coefficients[row] !== 0);
  const { rowCount, columnCount, values } = takeRows(inputs, support);
  return {
    supportVectors: { rowCount, columnCount, values: Float32Array.from(values) },
    coefficients: coefficients.filter((coefficient) => coefficient !== 0),
    intercept,
    gamma,
  };
}

/** Above zero for the positive class; the margins lie at -1 and 1. */
export function rbfScores({ supportVectors, coefficients, intercept, gamma }: RbfSvm, inputs: Matrix): Float64Array {
  const scores = new Float64Array(inputs.rowCount).fill(intercept);
  new Distances(supportVectors).scan(inputs, (row, first, distances) => {
    let sum = 0;
    for (let at = 0; at < distances.length; at++)
      sum += coefficients[first + at] * Math.exp(-gamma * Math.max(0, distances[at]));
    scores[row] += sum;
  });
  return scores;
}
