import type { Random } from '../../core/Random.js';
import { type Dataset, indexesTo, takeExamples } from './Dataset.js';

export interface Labelled {
  readonly data: Dataset;
  /** Examples by outputs, row by row. */
  readonly targets: Float32Array | Uint8Array;
  /** How much each example counts. Default 1. */
  readonly weights?: Float32Array;
}

/** The negatives' indexes and the positives'. */
export function classesOf({ data, targets }: Labelled): [number[], number[]] {
  if (targets.length !== data.size) throw new RangeError('Classes can be balanced only for one target an example.');
  const indexes = indexesTo(data.size);
  return [indexes.filter((index) => !targets[index]), indexes.filter((index) => targets[index])];
}

/** Weighted so that the two classes count alike. */
export function withClassWeights(examples: Labelled): Labelled {
  const { targets, weights } = examples;
  const shares = classesOf(examples).map((members) => members.length / targets.length);
  const weightOf = (target: number, index: number): number => (weights?.[index] ?? 1) / (2 * shares[target ? 1 : 0]);
  return { ...examples, weights: Float32Array.from(targets, weightOf) };
}

/** Half from each class: one with too few is repeated evenly, and one with too many is drawn from anew. */
export function resampled(examples: Labelled, size: number, random: Random): number[] {
  return classesOf(examples)
    .filter((members) => members.length > 0)
    .flatMap((members) => {
      random.shuffle(members);
      return indexesTo(Math.ceil(size / 2)).map((index) => members[index % members.length]);
    });
}

/** Each batch holds its targets and weights, then its inputs. */
export function withLabels({ data, targets, weights }: Labelled): Dataset {
  if (targets.length % data.size !== 0) throw new RangeError(`${targets.length} targets for ${data.size} examples.`);
  const labels = [
    { shape: [data.size, targets.length / data.size], values: Float32Array.from(targets) },
    { shape: [data.size], values: weights ?? new Float32Array(data.size).fill(1) },
  ];
  return {
    size: data.size,
    load: async (indexes) => [...labels.map((label) => takeExamples(label, indexes)), ...(await data.load(indexes))],
  };
}
