import { z } from 'zod';
import { dense } from '../../neural/layers/dense.js';
import { dropout } from '../../neural/layers/dropout.js';
import type { Network } from '../../neural/Scope.js';
import { networkMethod } from './networkMethod.js';
import { checkPatchParameters, encode, patchesOf, patchParameters, withPositions } from './patches.js';

const { width, heads, hidden } = patchParameters.shape;
const parameters = patchParameters
  .extend({
    width: width.unwrap().default(16).describe(String(width.description)),
    heads: heads.unwrap().default(4).describe(String(heads.description)),
    hidden: hidden.unwrap().default(128).describe(String(hidden.description)),
    instanceNorm: z
      .boolean()
      .default(true)
      .describe("Whether each channel's look-back is scaled to mean 0 and variance 1."),
  })
  .superRefine(checkPatchParameters);

/** Nie 2023: each channel passes alone through one encoder over its patches. */
export function patchTstNetwork(params: z.infer<typeof parameters>): Network {
  return (scope, [series]) => {
    const { tf } = scope;
    const centred = tf.sub(series, tf.mean(series, 2, true));
    const scaled = params.instanceNorm
      ? tf.div(centred, tf.sqrt(tf.add(tf.mean(tf.square(centred), 2, true), 1e-5)))
      : series;
    const embedded = withPositions(scope, dense(scope, 'projection', patchesOf(scope, scaled, params), params.width));
    const encoded = encode(scope, dropout(scope, embedded, params.dropout), params, 'gelu');
    return dense(scope, 'head', dropout(scope, tf.reshape(encoded, [series.shape[0], -1]), params.dropout), 1);
  };
}

export const patchTst = networkMethod({
  name: 'patchtst',
  description: 'A transformer over patches of daily counts, one channel at a time.',
  parameters,
  departures: [
    'The sizes are ours. Patches and layer normalisation are as in seizureformer, and one linear layer over all channels gives the logit.',
  ],
  network: patchTstNetwork,
});
