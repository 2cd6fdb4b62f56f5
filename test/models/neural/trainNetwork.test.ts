import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/core/Random.js';
import { mean } from '../../../src/core/summaries.js';
import { rocAuc } from '../../../src/evaluation/metrics/ranking.js';
import { sigmoid } from '../../../src/models/learners/logistic.js';
import { datasetOf, takeExamples } from '../../../src/models/neural/Dataset.js';
import { batchNorm } from '../../../src/models/neural/layers/batchNorm.js';
import { conv1d } from '../../../src/models/neural/layers/conv1d.js';
import { dense } from '../../../src/models/neural/layers/dense.js';
import { dropout } from '../../../src/models/neural/layers/dropout.js';
import { encoderLayer } from '../../../src/models/neural/layers/encoderLayer.js';
import { lstm } from '../../../src/models/neural/layers/lstm.js';
import { loadRuntime } from '../../../src/models/neural/loadRuntime.js';
import { runNetwork } from '../../../src/models/neural/runNetwork.js';
import { trainNetwork } from '../../../src/models/neural/trainNetwork.js';
import { memoryServices, noise } from './support.js';

function network(scope, [x]) {
  const maps = conv1d(scope, 'conv', batchNorm(scope, 'norm', x), { filters: 6, kernel: 3 });
  const tokens = encoderLayer(scope, 'encoder', maps, { heads: 2, hidden: 6, dropout: 0.1 });
  return dense(scope, 'output', dropout(scope, lstm(scope, 'lstm', tokens, { units: 5 }), 0.2), 1);
}

const constant = (scope, [x]) => scope.tf.tile(scope.parameter('level', [1, 1], { constant: 0 }), [x.shape[0], 1]);

/** One example in five is positive, and shifted by `shift`. */
function examples(size, seed, shift = 1) {
  const inputs = noise([size, 6, 2], seed);
  const targets = Uint8Array.from({ length: size }, (_, index) => Number(index % 5 === 0));
  inputs.values.forEach((value, at) => (inputs.values[at] = value + shift * targets[Math.floor(at / 12)]));
  return { inputs, data: datasetOf(inputs), targets };
}

const train = (changes) =>
  trainNetwork({
    name: 'trial',
    network,
    train: examples(80, 1),
    validation: examples(40, 2),
    epochs: 4,
    batchSize: 16,
    learningRate: 0.02,
    random: new Random(0),
    services: memoryServices(),
    ...changes,
  });

describe('trainNetwork', () => {
  it('learns, alike for one seed and differently for another', async () => {
    const [trained, test] = [await train(), examples(100, 3)];
    expect(rocAuc(await runNetwork(network, trained.weights, test.data), test.targets)).toBeGreaterThan(0.9);
    expect(await train()).toEqual(trained);
    expect((await train({ random: new Random(1) })).trainLoss).not.toEqual(trained.trainLoss);
  });

  it('resumes after a crash from the last epoch, and ends exactly as an unbroken run', async () => {
    const [services, messages] = [memoryServices(), []];
    const crash = (_, message) => expect(message).not.toMatch('epoch 3');
    await expect(train({ balance: 'resample', services: { ...services, progress: crash } })).rejects.toThrow();
    const resumed = await train({
      balance: 'resample',
      services: { ...services, progress: (_, text) => messages.push(text) },
    });
    expect(messages[0]).toMatch(/^trial: epoch 3 of 4, loss \d\.\d{4}, up to \d+ s left$/);
    expect(resumed).toEqual(await train({ balance: 'resample' }));
  });

  it('does not resume from the checkpoint of other examples', async () => {
    const [services, other] = [memoryServices(), { train: examples(80, 4), epochs: 1 }];
    await train({ services, epochs: 1 });
    expect(await train({ services, ...other })).toEqual(await train(other));
  });

  it('stops early, and keeps the epoch of least validation loss', async () => {
    const validation = examples(40, 2, -1);
    const { weights, bestEpoch, validationLoss } = await train({ validation, epochs: 30, patience: 2 });
    expect(validationLoss).toHaveLength(bestEpoch + 2);
    expect(validationLoss[bestEpoch - 1]).toBe(Math.min(...validationLoss));
    expect(weights).toEqual((await train({ validation: null, epochs: bestEpoch })).weights);
  });

  it.each([
    ['none', 0.2],
    ['weights', 0.5],
    ['resample', 0.5],
  ])('with balance %s, a constant learns a probability of %d', async (balance, expected) => {
    const plan = { network: constant, validation: null, balance, epochs: 120, batchSize: 80, learningRate: 0.1 };
    expect(sigmoid((await train(plan)).weights.level.values[0])).toBeCloseTo(expected, 2);
  });

  it('fits the mean under squared loss, and less under weight decay', async () => {
    const { data, targets } = examples(80, 1);
    const plan = {
      network: constant,
      train: { data, targets },
      validation: null,
      loss: 'squared',
      epochs: 120,
      batchSize: 80,
    };
    expect((await train(plan)).weights.level.values[0]).toBeCloseTo(mean(targets), 2);
    expect((await train({ ...plan, weightDecay: 20 })).weights.level.values[0]).toBeLessThan(0.06);
  });

  it('holds no more tensors or heap after an epoch than before it', async () => {
    const { tf } = await loadRuntime();
    const held = () => [tf.memory().numTensors, tf.backend().numDataIds()];
    const [before, counts] = [held(), []];
    await train({ services: memoryServices({ saveCheckpoint: async () => counts.push(held()) }) });
    expect(counts).toEqual([before, before, before, before]);
  });

  it('names the cause when training diverges or cannot fit in memory', async () => {
    await expect(train({ network: constant, loss: 'squared', learningRate: 1e30 })).rejects.toThrow(
      /Lower its learningRate/,
    );
    await expect(train({ network: (scope, [x]) => dense(scope, 'huge', x, 1e9) })).rejects.toMatchObject({
      code: 'NOT_APPLICABLE',
      message: expect.stringMatching(/too big for memory.*2000000000 weights/),
    });
  });
});

it('gives an example the same output, to the bit, in any batch', async () => {
  const [{ weights }, { inputs, data }] = [await train({ epochs: 1 }), examples(23, 3)];
  const together = await runNetwork(network, weights, data);
  expect(await runNetwork(network, weights, data, 1)).toEqual(together);
  expect((await runNetwork(network, weights, datasetOf(takeExamples(inputs, [22, 4, 9]))))[2]).toBe(together[9]);
});
