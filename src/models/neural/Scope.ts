import type { Tensor } from '@tensorflow/tfjs-core';
import type { Random } from '../../core/Random.js';
import type { Values } from './Dataset.js';
import type { Runtime, TensorFlow } from './Runtime.js';
import type { Heap } from './wasm/Heap.js';

/** A network's parameters and running statistics by name. They belong to no backend. */
export type Weights = Record<string, Values>;

/** Inputs have the batch as their first axis. It returns [batch, outputs]: logits, for a classifier. */
export type Network = (scope: Scope, inputs: readonly Tensor[]) => Tensor;

export type Initialiser = { readonly uniform: number } | { readonly normal: number } | { readonly constant: number };

export interface TrainingPass {
  readonly random: Random;
  /** Counted from 1. The pass that only makes the weights is 0. */
  readonly step: number;
}

type Create = (name: string, shape: readonly number[], initialiser: Initialiser) => Values;

/** One pass through a network. Its tensors end with it; only the weights, which are plain arrays, last. */
export class Scope {
  readonly tf: TensorFlow;
  readonly heap: Heap | null;
  readonly training: boolean;
  /** The parameters used so far. */
  readonly parameters = new Map<string, Tensor>();

  constructor(
    runtime: Runtime,
    private readonly weights: Weights,
    /** Null when predicting. */
    readonly pass: TrainingPass | null = null,
    private readonly create?: Create,
  ) {
    this.tf = runtime.tf;
    this.heap = runtime.heap;
    this.training = pass !== null;
  }

  /** Learnt values. One name used twice shares them. */
  parameter(name: string, shape: readonly number[], initialiser: Initialiser): Tensor {
    const stored = this.stored(name, shape, initialiser);
    const tensor = this.parameters.get(name) ?? this.tensor(stored);
    this.parameters.set(name, tensor);
    return tensor;
  }

  /** Values that a layer updates itself, in place. */
  statistic(name: string, size: number, initial: number): Float32Array {
    return this.stored(name, [size], { constant: initial }).values;
  }

  tensor({ shape, values }: Values): Tensor {
    return this.tf.tensor(values, [...shape], 'float32');
  }

  private stored(name: string, shape: readonly number[], initialiser: Initialiser): Values {
    if (this.create) this.weights[name] ??= this.create(name, shape, initialiser);
    const stored = this.weights[name] as Values | undefined;
    if (stored?.shape.join() === shape.join()) return stored;
    throw new RangeError(
      `The network wants ${name} of shape [${shape}], and has ${stored ? `[${stored.shape}]` : 'none'}.`,
    );
  }
}
