import type { Matrix } from '../../core/Matrix.js';
import type { Random } from '../../core/Random.js';
import { binColumns } from './binColumns.js';
import { TreeGrower } from './TreeGrower.js';

export interface ForestOptions {
  readonly random: Random;
  /** Default 100. */
  readonly trees?: number;
  /** The fewest distinct rows in a leaf. Default 1. */
  readonly minLeaf?: number;
  readonly maxDepth?: number;
  /** Default: the square root of the column count. */
  readonly featuresPerSplit?: number;
  /** Geurts (2006): every tree sees all rows, and thresholds are drawn at random. */
  readonly extraTrees?: boolean;
  readonly sampleWeights?: ArrayLike<number>;
}

/** The nodes of all trees, laid out as TreeGrower describes. */
export interface Forest {
  readonly roots: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly above: Int32Array;
  /** Each column's mean decrease in Gini impurity. They sum to 1, unless no tree has a split. */
  readonly importance: Float64Array;
}

function shares(values: Float64Array): Float64Array {
  const total = values.reduce((sum, value) => sum + value, 0);
  return values.map((value) => (total > 0 ? value / total : 0));
}

/** A random forest (Breiman 2001) for labels of 0 and 1. A missing value counts as the lowest. */
export function fitForest(inputs: Matrix, labels: ArrayLike<number>, options: ForestOptions): Forest {
  const { random, trees = 100, minLeaf = 1, maxDepth = Infinity, extraTrees = false, sampleWeights } = options;
  const { featuresPerSplit = Math.max(1, Math.floor(Math.sqrt(inputs.columnCount))) } = options;
  const grower = new TreeGrower(
    binColumns(inputs),
    labels,
    { minLeaf, maxDepth, featuresPerSplit, extraTrees },
    random,
  );
  const weightOf = (row: number): number => sampleWeights?.[row] ?? 1;
  const weighted = Array.from({ length: inputs.rowCount }, (_, row) => row).filter((row) => weightOf(row) > 0);
  const importance = new Float64Array(inputs.columnCount);
  const roots = Int32Array.from({ length: trees }, () => {
    const weights = new Float64Array(inputs.rowCount);
    for (const own of weighted) {
      const row = extraTrees ? own : weighted[random.integer(weighted.length)];
      weights[row] += weightOf(row);
    }
    const root = grower.columns.length;
    shares(grower.grow(weights)).forEach((share, column) => (importance[column] += share));
    return root;
  });
  return {
    roots,
    columns: Int32Array.from(grower.columns),
    values: Float64Array.from(grower.values),
    above: Int32Array.from(grower.above),
    importance: shares(importance),
  };
}

const ROWS_IN_CACHE = 256;

function meanOverTrees(forest: Forest, inputs: Matrix, read: (leaf: number) => number): Float64Array {
  const { roots, columns, values, above } = forest;
  const sums = new Float64Array(inputs.rowCount);
  for (let first = 0; first < inputs.rowCount; first += ROWS_IN_CACHE) {
    for (const root of roots) {
      for (let row = first; row < Math.min(inputs.rowCount, first + ROWS_IN_CACHE); row++) {
        let node = root;
        while (columns[node] >= 0)
          node = inputs.values[row * inputs.columnCount + columns[node]] > values[node] ? above[node] : node + 1;
        sums[row] += read(values[node]);
      }
    }
  }
  return sums.map((sum) => sum / roots.length);
}

/** The mean of the leaves' shares of positives, as scikit-learn's predict_proba. */
export function forestProbabilities(forest: Forest, inputs: Matrix): Float64Array {
  return meanOverTrees(forest, inputs, (share) => share);
}

/** The share of trees that call each row positive. */
export function forestVotes(forest: Forest, inputs: Matrix): Float64Array {
  return meanOverTrees(forest, inputs, (share) => (Math.sign(share - 0.5) + 1) / 2);
}
