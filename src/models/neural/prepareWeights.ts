import type { Tensor } from '@tensorflow/tfjs-core';
import type { Random } from '../../core/Random.js';
import { checkMemory } from './checkMemory.js';
import { sizeOf, type Values } from './Dataset.js';
import type { Runtime } from './Runtime.js';
import { type Initialiser, Scope, type Weights } from './Scope.js';

/** The number that training lowers. */
export type Objective = (scope: Scope, inputs: readonly Tensor[]) => Tensor;

export interface PreparedWeights {
  readonly weights: Weights;
  /** The names of those that are learnt. */
  readonly trainable: readonly string[];
}

/** A weight, its gradient, two moments and the best copy, then the last four again as checkpoint text. */
const BYTES_PER_WEIGHT = 80;
/** The least that any of our networks holds for each value of its input. */
const BYTES_PER_INPUT = 32;

function drawerOf(initialiser: Initialiser, random: Random): () => number {
  if ('uniform' in initialiser) return () => (2 * random.uniform() - 1) * initialiser.uniform;
  return 'normal' in initialiser ? () => random.normal() * initialiser.normal : () => initialiser.constant;
}

/**
 * Makes the weights that one pass over sample inputs asks for, each seeded by its name. Throws NotApplicable where
 * training in batches of `batchSize` would not fit in memory.
 */
export function prepareWeights(
  runtime: Runtime,
  objective: Objective,
  inputs: readonly Values[],
  random: Random,
  batchSize: number,
): PreparedWeights {
  const { tf } = runtime;
  const [scale, batches] = [batchSize / inputs[0].shape[0], `batches of ${batchSize}`];
  checkMemory(scale * BYTES_PER_INPUT * inputs.reduce((sum, { values }) => sum + values.length, 0), batches);
  const weights: Weights = {};
  let count = 0;
  const scope = new Scope(runtime, weights, { random: random.fork('trial'), step: 0 }, (name, shape, initialiser) => {
    count += sizeOf(shape);
    checkMemory(count * BYTES_PER_WEIGHT, `${count} weights`);
    return {
      shape,
      values: new Float32Array(sizeOf(shape)).map(drawerOf(initialiser, random.fork(`weights/${name}`))),
    };
  });
  const before = tf.memory().numBytes;
  const activationBytes = tf.tidy(() => {
    objective(
      scope,
      inputs.map((input) => scope.tensor(input)),
    );
    return tf.memory().numBytes - before - count * Float32Array.BYTES_PER_ELEMENT;
  });
  // Every activation gains a gradient.
  checkMemory(2 * scale * activationBytes + count * BYTES_PER_WEIGHT, `${count} weights and ${batches}`);
  return { weights, trainable: [...scope.parameters.keys()] };
}
