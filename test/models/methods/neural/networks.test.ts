import { describe, expect, it } from 'vitest';
import { Random } from '../../../../src/core/Random.js';
import { cospNetwork } from '../../../../src/models/methods/neural/cosp/cospNetwork.js';
import { cnnNetwork, denseNetwork, lstmNetwork } from '../../../../src/models/methods/neural/payne/payneNetworks.js';
import { spectrogramCnnNetwork } from '../../../../src/models/methods/neural/spectrogram/spectrogramCnn.js';
import { spectrogramTransformerNetwork } from '../../../../src/models/methods/neural/spectrogram/spectrogramTransformer.js';
import { resolveModelSpec } from '../../../../src/models/ModelSpec.js';
import { Adam } from '../../../../src/models/neural/Adam.js';
import { datasetOf, sizeOf } from '../../../../src/models/neural/Dataset.js';
import { gradientsOf } from '../../../../src/models/neural/gradientsOf.js';
import { dense } from '../../../../src/models/neural/layers/dense.js';
import { gru } from '../../../../src/models/neural/layers/gru.js';
import { lstm } from '../../../../src/models/neural/layers/lstm.js';
import { loadRuntime } from '../../../../src/models/neural/loadRuntime.js';
import { losses } from '../../../../src/models/neural/losses.js';
import { prepareWeights } from '../../../../src/models/neural/prepareWeights.js';
import { runNetwork } from '../../../../src/models/neural/runNetwork.js';
import { expectClose, noise } from '../../neural/support.js';
import pytorch from './fixtures/networks.json';

const withDefaults = (make) => (method) =>
  make({ ...resolveModelSpec({ method }).params, dropout: 0, recurrentDropout: 0, noise: 0 });

const NETWORKS = {
  cosp: withDefaults(cospNetwork),
  'payne-cnn': withDefaults(cnnNetwork),
  'payne-lstm-short': withDefaults(lstmNetwork),
  'payne-lstm-medium': withDefaults(lstmNetwork),
  'payne-lstm-long': withDefaults(lstmNetwork),
  'payne-time-of-day': withDefaults(denseNetwork),
  'payne-combination': withDefaults(denseNetwork),
  'spectrogram-cnn': withDefaults(spectrogramCnnNetwork),
  'spectrogram-transformer': withDefaults(spectrogramTransformerNetwork),
  'gru-lstm':
    () =>
    (scope, [x]) =>
      dense(
        scope,
        'output',
        lstm(scope, 'lstm', gru(scope, 'gru', x, { units: 18, sequence: true }), { units: 128 }),
        1,
      ),
};

/** As `hashed` in the fixture's script. */
function hashed(seed, shape, spread = 1, centre = 0) {
  const mix = (bits) => Math.imul(bits ^ (bits >>> 16), 0x45d9f3b);
  const values = new Float32Array(sizeOf(shape)).map((_, index) => {
    const bits = mix(mix(seed + index));
    return (((bits ^ (bits >>> 16)) >>> 8) / 2 ** 23 - 1) * spread + centre;
  });
  return { shape, values };
}

describe('with the same weights as PyTorch, at 16 channels and 400 Hz', () => {
  it.each(Object.entries(pytorch.networks))(
    '%s has its shapes, outputs and gradients to 1e-4',
    async (name, expected) => {
      const [runtime, network] = [await loadRuntime(), NETWORKS[name](name)];
      const input = hashed(pytorch.inputSeed, [4, ...expected.shape]);
      let outputs;
      const objective = (scope, inputs) => {
        const logits = network(scope, inputs);
        outputs = logits.dataSync();
        return scope.tf.mean(losses.binary(scope, logits, scope.tf.tensor([[0], [1], [1], [0]])));
      };
      const { weights, trainable } = prepareWeights(runtime, objective, [input], new Random(0), 4);
      expect(trainable.toSorted()).toEqual(Object.keys(expected.gradients).sort());
      for (const [parameter, { seed, shape }] of Object.entries(expected.gradients)) {
        const spread = shape.length > 1 ? sizeOf(shape.slice(0, -1)) ** -0.5 : 0.1;
        weights[parameter] = hashed(seed, shape, spread, Number(parameter.endsWith('/scale')));
      }

      const pass = { random: new Random(0), step: 100 };
      const { loss, gradients } = gradientsOf(runtime, objective, weights, trainable, [input], pass);
      expectClose([loss, ...outputs], [expected.loss, ...expected.outputs], 1e-4);
      for (const [parameter, { norm, sampled }] of Object.entries(expected.gradients)) {
        const gradient = gradients[parameter];
        const ours = sampled.map((_, index) => gradient[Math.floor(index * ((gradient.length - 1) / 11) + 1e-9)]);
        const length = Math.sqrt(gradient.reduce((sum, value) => sum + value * value, 0));
        expectClose([length, ...ours], [norm, ...sampled], 1e-4, parameter, 0.01);
      }
      expectClose(await runNetwork(network, weights, datasetOf(input)), expected.predictions, 1e-4);
    },
  );

  it('Adam takes the steps of AdamW with clipped gradients', () => {
    const weights = { x: { shape: [3], values: Float32Array.of(0.5, -1, 2) } };
    const adam = new Adam({ learningRate: 0.1, weightDecay: 0.2, clipNorm: 6 });
    for (let step = 0; step < 5; step++) adam.update(weights, { x: weights.x.values.map((value) => value ** 3) });
    expectClose(weights.x.values, pytorch.adam, 1e-6);
  });
});

// prettier-ignore
it.each([
  ['cosp', [120, 109, 1], [[60, 54, 32], [30, 27, 64], [15, 13, 128], [7, 6, 256], [128]]],
  ['cosp', [1, 33, 1], [[1, 16, 32], [1, 8, 64], [1, 4, 128], [1, 2, 256], [128]]],
  ['payne-cnn', [16, 120, 120], [[120, 30, 16], [120, 7, 32], [16]]],
  ['spectrogram-cnn', [16, 120, 60], [[29, 14, 16], [13, 6, 32], [5, 2, 64]]],
  ['spectrogram-cnn', [1, 8, 4], [[1, 1, 16], [1, 1, 32], [1, 1, 64]]],
])('the blocks of %s on %j give %j', async (name, shape, blocks) => {
  const [runtime, shapes] = [await loadRuntime(), []];
  const relu = (x) => {
    shapes.push(x.shape.slice(1));
    return runtime.tf.relu(x);
  };
  prepareWeights({ ...runtime, tf: { ...runtime.tf, relu } }, NETWORKS[name](name), [noise([1, ...shape])], new Random(0), 1);
  expect(shapes).toEqual(blocks);
});
