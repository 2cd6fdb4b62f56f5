import type { Tensor } from '@tensorflow/tfjs-core';
import type { Scope } from '../Scope.js';
import { conv2d, type Conv2dOptions } from './conv2d.js';

export interface Conv1dOptions extends Pick<Conv2dOptions, 'filters' | 'padding'> {
  readonly kernel: number;
  readonly stride?: number;
}

/** Convolution of [batch, time, channels]. */
export function conv1d(scope: Scope, name: string, x: Tensor, { kernel, stride = 1, ...rest }: Conv1dOptions): Tensor {
  const { tf } = scope;
  return tf.squeeze(
    conv2d(scope, name, tf.expandDims(x, 1), { ...rest, kernel: [1, kernel], strides: [1, stride] }),
    [1],
  );
}
