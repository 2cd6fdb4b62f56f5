// The three networks of Payne 2023, figures 3 and 4.
import { batchNorm } from '../../../neural/layers/batchNorm.js';
import { conv2d } from '../../../neural/layers/conv2d.js';
import { dense } from '../../../neural/layers/dense.js';
import { dropout } from '../../../neural/layers/dropout.js';
import { lstm } from '../../../neural/layers/lstm.js';
import type { Network } from '../../../neural/Scope.js';
import type { CnnParams, DenseParams, LstmParams } from './payneParameters.js';

/** Over [channels, frequencies, frames], with the channels as planes. It convolves and pools along time only. */
export function cnnNetwork({ filters, units }: Pick<CnnParams, 'filters' | 'units'>): Network {
  return (scope, [spectrogram]) => {
    const { tf } = scope;
    const maps = filters.reduce(
      (x, count, block) => {
        const pooled = conv2d(scope, `conv${block + 1}`, x, { filters: count, kernel: [1, 5], pool: [1, 4] });
        return batchNorm(scope, `norm${block + 1}`, tf.relu(pooled));
      },
      tf.transpose(spectrogram, [0, 2, 3, 1]),
    );
    const hidden = tf.relu(dense(scope, 'hidden', tf.reshape(maps, [maps.shape[0], -1]), units));
    return dense(scope, 'output', batchNorm(scope, 'hiddenNorm', hidden), 1);
  };
}

/** A probability spread evenly over [0, 1] has unit variance once it is centred and multiplied by this. */
const UNIT_SPREAD = Math.sqrt(12);

/** Over the CNN's probabilities, [samples], oldest first. */
export function lstmNetwork({
  units,
  recurrentDropout,
  noise,
}: Pick<LstmParams, 'units' | 'recurrentDropout' | 'noise'>): Network {
  return (scope, [samples]) => {
    const { tf, pass } = scope;
    const jitter = new Float32Array(samples.size).map(() => (pass ? 1 + noise * (2 * pass.random.uniform() - 1) : 1));
    const centred = tf.mul(tf.sub(tf.mul(samples, tf.tensor(jitter, samples.shape)), 0.5), UNIT_SPREAD);
    const state = lstm(scope, 'lstm', tf.expandDims(centred, 2), { units, recurrentDropout, activation: 'sigmoid' });
    return dense(scope, 'output', state, 1);
  };
}

/** Over inputs from 0 to 1: the clock's, and in the combination the other stages' probabilities. */
export function denseNetwork(sizes: Pick<DenseParams, 'units' | 'dropout'>): Network {
  return (scope, [inputs]) => {
    const { tf } = scope;
    const hidden = tf.relu(dense(scope, 'hidden', tf.mul(tf.sub(inputs, 0.5), UNIT_SPREAD), sizes.units));
    return dense(scope, 'output', dropout(scope, hidden, sizes.dropout), 1);
  };
}
