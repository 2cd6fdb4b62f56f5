import type { Tensor } from '@tensorflow/tfjs-core';
import type { Scope } from '../Scope.js';
import { dense } from './dense.js';

/** Multi-head self-attention over [batch, tokens, width] (Vaswani 2017, equation 1 and section 3.2.2). */
export function selfAttention(scope: Scope, name: string, x: Tensor, heads: number): Tensor {
  const { tf } = scope;
  const [batch, tokens, width] = x.shape as number[];
  if (width % heads !== 0) throw new RangeError(`${heads} heads do not divide a width of ${width}.`);
  const [queries, keys, values] = ['query', 'key', 'value'].map((part) =>
    tf.transpose(tf.reshape(dense(scope, `${name}/${part}`, x, width), [batch, tokens, heads, -1]), [0, 2, 1, 3]),
  );
  const attention = tf.softmax(tf.matMul(tf.mul(queries, Math.sqrt(heads / width)), keys, false, true));
  const joined = tf.reshape(tf.transpose(tf.matMul(attention, values), [0, 2, 1, 3]), x.shape);
  return dense(scope, `${name}/output`, joined, width);
}
