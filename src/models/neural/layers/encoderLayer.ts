import type { Tensor } from '@tensorflow/tfjs-core';
import type { Scope } from '../Scope.js';
import { dense } from './dense.js';
import { dropout } from './dropout.js';
import { layerNorm } from './layerNorm.js';
import { selfAttention } from './selfAttention.js';

export interface EncoderOptions {
  readonly heads: number;
  /** The width of the feed-forward part. */
  readonly hidden: number;
  readonly dropout: number;
  /** Default `relu`. */
  readonly activation?: 'relu' | 'gelu';
}

function gelu({ tf }: Scope, x: Tensor): Tensor {
  return tf.mul(tf.mul(x, 0.5), tf.add(tf.erf(tf.mul(x, Math.SQRT1_2)), 1));
}

/** A transformer's encoder layer, normalised after each sum (Vaswani 2017, section 3.1). Attention weights are not dropped. */
export function encoderLayer(scope: Scope, name: string, x: Tensor, options: EncoderOptions): Tensor {
  const { tf } = scope;
  const drop = (y: Tensor): Tensor => dropout(scope, y, options.dropout);
  const attention = selfAttention(scope, `${name}/attention`, x, options.heads);
  const attended = layerNorm(scope, `${name}/norm1`, tf.add(x, drop(attention)));
  const widened = dense(scope, `${name}/widen`, attended, options.hidden);
  const hidden = drop(options.activation === 'gelu' ? gelu(scope, widened) : tf.relu(widened));
  const narrowed = dense(scope, `${name}/narrow`, hidden, x.shape[x.rank - 1]);
  return layerNorm(scope, `${name}/norm2`, tf.add(attended, drop(narrowed)));
}
