import type { Tensor } from '@tensorflow/tfjs-core';
import type { Scope } from './Scope.js';

/** A loss for each example, from outputs and targets of [batch, outputs]. */
export type Loss = (scope: Scope, outputs: Tensor, targets: Tensor, inputs: readonly Tensor[]) => Tensor;

export const losses: Record<'binary' | 'squared', Loss> = {
  /** Cross-entropy of logits: ln(1 + e^z) - y z. */
  binary: ({ tf }, logits, targets) => tf.mean(tf.sub(tf.softplus(logits), tf.mul(logits, targets)), 1),

  squared({ tf }, outputs, targets) {
    const errors = tf.sub(outputs, targets);
    return tf.mean(tf.mul(errors, errors), 1);
  },
};
