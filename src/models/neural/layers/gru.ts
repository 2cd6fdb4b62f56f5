import type { Tensor } from '@tensorflow/tfjs-core';
import type { Scope } from '../Scope.js';
import { type Cell, recurrent, type RecurrentOptions } from './recurrent.js';

/** A gated recurrent unit (Cho 2014), reset after the product as in PyTorch's GRU. */
export function gru(scope: Scope, name: string, x: Tensor, options: RecurrentOptions): Tensor {
  const { tf } = scope;
  const step: Cell['step'] = (fromInput, fromState, [state], squash) => {
    const [reset, update] = [0, 1].map((gate) => tf.sigmoid(tf.add(fromInput[gate], fromState[gate])));
    const candidate = squash(tf.add(fromInput[2], tf.mul(reset, fromState[2])));
    return [tf.add(candidate, tf.mul(update, tf.sub(state, candidate)))];
  };
  return recurrent(scope, name, x, { name: 'gru', gates: 3, step }, options);
}
