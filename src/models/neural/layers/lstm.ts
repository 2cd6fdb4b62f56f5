import type { Tensor } from '@tensorflow/tfjs-core';
import type { Scope } from '../Scope.js';
import { type Cell, recurrent, type RecurrentOptions } from './recurrent.js';

/** Long short-term memory with a forget gate (Gers 2000), as PyTorch's LSTM. */
export function lstm(scope: Scope, name: string, x: Tensor, options: RecurrentOptions): Tensor {
  const { tf } = scope;
  const step: Cell['step'] = (fromInput, fromState, [, cell], squash) => {
    const [input, forget, candidate, output] = fromInput.map((share, gate) => tf.add(share, fromState[gate]));
    const next = tf.add(tf.mul(tf.sigmoid(forget), cell), tf.mul(tf.sigmoid(input), squash(candidate)));
    return [tf.mul(tf.sigmoid(output), squash(next)), next];
  };
  return recurrent(scope, name, x, { name: 'lstm', gates: 4, step }, options);
}
