import type { Matrix } from '../../core/Matrix.js';
import { solvePositiveDefinite } from '../../signal/solvePositiveDefinite.js';
import { fitWideLogistic } from './wideLogistic.js';

const MOST_COLUMNS_FOR_NEWTON = 48;

export interface LinearModel {
  readonly weights: Float64Array;
  readonly intercept: number;
}

export interface LogisticOptions {
  /** The inverse strength of the L2 penalty, as in scikit-learn. The intercept is not penalised. */
  readonly c: number;
  readonly sampleWeights?: ArrayLike<number>;
}

export function sigmoid(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}

export function logit(probability: number): number {
  const bounded = Math.min(1 - 1e-9, Math.max(1e-9, probability));
  return Math.log(bounded / (1 - bounded));
}

export function linearScores(
  { weights, intercept }: LinearModel,
  { rowCount, columnCount, values }: Matrix,
): Float64Array {
  const scores = new Float64Array(rowCount);
  for (let row = 0; row < rowCount; row++) {
    let sum = intercept;
    for (let column = 0; column < columnCount; column++) sum += weights[column] * values[row * columnCount + column];
    scores[row] = sum;
  }
  return scores;
}

/** The summed negative log-likelihood of labels under log odds. */
export function logLoss(logOdds: Float64Array, labels: ArrayLike<number>, sampleWeights?: ArrayLike<number>): number {
  return logOdds.reduce(
    (sum, score, row) =>
      sum +
      (sampleWeights?.[row] ?? 1) * (Math.max(score, 0) + Math.log1p(Math.exp(-Math.abs(score))) - labels[row] * score),
    0,
  );
}

function newtonStep(
  model: LinearModel,
  inputs: Matrix,
  labels: ArrayLike<number>,
  { c, sampleWeights }: LogisticOptions,
): Float64Array {
  const { columnCount, values } = inputs;
  const size = columnCount + 1;
  const gradient = new Float64Array(size);
  const hessian = new Float64Array(size * size);
  const row = new Float64Array(size).fill(1);
  linearScores(model, inputs).forEach((score, index) => {
    const [probability, weight] = [sigmoid(score), sampleWeights?.[index] ?? 1];
    row.set(values.subarray(index * columnCount, (index + 1) * columnCount));
    for (let i = 0; i < size; i++) {
      gradient[i] += weight * (probability - labels[index]) * row[i];
      const curvature = weight * probability * (1 - probability) * row[i];
      for (let j = 0; j <= i; j++) hessian[i * size + j] += curvature * row[j];
    }
  });
  model.weights.forEach((weight, i) => {
    gradient[i] += weight / c;
    hessian[i * size + i] += 1 / c;
  });
  return solvePositiveDefinite(hessian, gradient);
}

/** L2 logistic regression by damped Newton steps, or by L-BFGS where there are many columns. Labels may be soft. */
export function fitLogistic(inputs: Matrix, labels: ArrayLike<number>, options: LogisticOptions): LinearModel {
  if (inputs.columnCount > MOST_COLUMNS_FOR_NEWTON) return fitWideLogistic(inputs, labels, options);
  const objective = (model: LinearModel): number =>
    logLoss(linearScores(model, inputs), labels, options.sampleWeights) +
    model.weights.reduce((sum, weight) => sum + weight ** 2, 0) / (2 * options.c);
  let model: LinearModel = { weights: new Float64Array(inputs.columnCount), intercept: 0 };
  let loss = objective(model);
  for (let iteration = 0; iteration < 100; iteration++) {
    const [from, lossBefore, step] = [model, loss, newtonStep(model, inputs, labels, options)];
    for (let length = 1; length > 1e-6 && model === from; length /= 2) {
      const weights = from.weights.map((weight, i) => weight - length * step[i]);
      const candidate = { weights, intercept: from.intercept - length * step[inputs.columnCount] };
      const candidateLoss = objective(candidate);
      if (candidateLoss < loss) [model, loss] = [candidate, candidateLoss];
    }
    if (lossBefore - loss <= 1e-10 * lossBefore) break;
  }
  return model;
}
