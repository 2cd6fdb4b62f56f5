import type { Tensor } from '@tensorflow/tfjs-core';
import type { Scope } from '../Scope.js';

/** x weights + bias, on the last axis. */
export function dense(scope: Scope, name: string, x: Tensor, units: number, { bias = true } = {}): Tensor {
  const { tf } = scope;
  const width = x.shape[x.rank - 1];
  const initialiser = { uniform: 1 / Math.sqrt(width) };
  const product = tf.matMul(
    tf.reshape(x, [-1, width]),
    scope.parameter(`${name}/weights`, [width, units], initialiser),
  );
  const y = bias ? tf.add(product, scope.parameter(`${name}/bias`, [units], initialiser)) : product;
  return tf.reshape(y, [...x.shape.slice(0, -1), units]);
}
