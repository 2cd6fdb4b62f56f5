import type { Tensor } from '@tensorflow/tfjs-core';
import type { Scope } from '../Scope.js';

const EPSILON = 1e-5;

/** Layer normalisation of the last axis (Ba 2016, equations 3 and 4). */
export function layerNorm(scope: Scope, name: string, x: Tensor): Tensor {
  const { tf } = scope;
  const width = x.shape[x.rank - 1];
  const centred = tf.sub(x, tf.mean(x, -1, true));
  const standard = tf.div(centred, tf.sqrt(tf.add(tf.mean(tf.mul(centred, centred), -1, true), EPSILON)));
  const scaled = tf.mul(standard, scope.parameter(`${name}/scale`, [width], { constant: 1 }));
  return tf.add(scaled, scope.parameter(`${name}/shift`, [width], { constant: 0 }));
}
