import type { Tensor } from '@tensorflow/tfjs-core';
import { z } from 'zod';
import { dense } from '../../../neural/layers/dense.js';
import { encoderLayer } from '../../../neural/layers/encoderLayer.js';
import type { Network, Scope } from '../../../neural/Scope.js';
import { dropoutRate, layerSize } from '../trainingParameters.js';
import { spectrogramMethod, spectrogramParameters } from './spectrogramMethod.js';

const parameters = z
  .object({
    ...spectrogramParameters,
    width: layerSize
      .default(32)
      .describe('The values that stand for a token. The feed-forward part has twice as many.'),
    heads: z.number().int().min(1).max(64).default(2).describe('Attention heads; they must divide the width.'),
    layers: z.number().int().min(1).max(12).default(1).describe('Encoder layers in each tower.'),
    dropout: dropoutRate.default(0.1).describe('In each encoder layer.'),
  })
  .refine(({ width, heads }) => width % heads === 0, { path: ['heads'], message: 'expected a divisor of width' });

type Params = z.infer<typeof parameters>;
type Sizes = Pick<Params, 'width' | 'heads' | 'layers' | 'dropout'>;

/** The order of [batch, channels, frequencies, frames] that puts each tower's tokens second. */
const TOWERS = { time: [0, 3, 1, 2], frequency: [0, 2, 1, 3], channel: [0, 1, 2, 3] };

function tower(scope: Scope, name: string, x: Tensor, { width, heads, layers, dropout }: Sizes): Tensor {
  const { tf } = scope;
  const [batch, count] = x.shape as number[];
  const embedded = dense(scope, `${name}/embedding`, tf.reshape(x, [batch, count, -1]), width);
  let tokens = tf.add(embedded, scope.parameter(`${name}/positions`, [count, width], { normal: 0.1 }));
  for (let layer = 1; layer <= layers; layer++) {
    tokens = encoderLayer(scope, `${name}/encoder${layer}`, tokens, { heads, hidden: 2 * width, dropout });
  }
  return tf.mean(tokens, 1);
}

/** Encoder towers over time, frequency and channel, each weighted by a softmax gate that sees all three (Yan 2022). */
export function spectrogramTransformerNetwork(sizes: Sizes): Network {
  return (scope, [spectrogram]) => {
    const { tf } = scope;
    const towers = Object.entries(TOWERS).map(([name, order]) =>
      tower(scope, name, tf.transpose(spectrogram, order), sizes),
    );
    const [batch, joined] = [spectrogram.shape[0], tf.concat(towers, 1)];
    const gate = tf.softmax(dense(scope, 'gate', joined, towers.length));
    const gated = tf.mul(tf.reshape(joined, [batch, towers.length, -1]), tf.expandDims(gate, 2));
    return dense(scope, 'output', tf.reshape(gated, [batch, -1]), 1);
  };
}

export const spectrogramTransformer = spectrogramMethod<Params>(
  {
    name: 'spectrogram-transformer',
    description: 'Three gated encoder towers, over the time, frequency and channels of the last spectrogram.',
    citation: 'Yan et al. (2022), as model F of Acharya et al. (2025).',
    version: 1,
    parameters,
    readsClips: true,
    departures: [
      'The sizes, the learnt positions and the mean over tokens are ours.',
      'The window is 30 s, where Acharya uses 2 minutes.',
      "Each channel's mean training spectrum is taken from its spectrogram.",
    ],
  },
  (params) => ({ network: spectrogramTransformerNetwork(params) }),
);
