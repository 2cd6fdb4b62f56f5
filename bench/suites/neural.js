// One training step and one prediction of the CoSP network and of an LSTM(128), beside PyTorch, on one core each.
import { spawnSync } from 'node:child_process';
import { Random } from '../../dist/core/Random.js';
import { cospNetwork } from '../../dist/models/methods/neural/cosp/cospNetwork.js';
import { resolveModelSpec } from '../../dist/models/ModelSpec.js';
import { Adam } from '../../dist/models/neural/Adam.js';
import { datasetOf, sizeOf } from '../../dist/models/neural/Dataset.js';
import { gradientsOf } from '../../dist/models/neural/gradientsOf.js';
import { dense } from '../../dist/models/neural/layers/dense.js';
import { lstm } from '../../dist/models/neural/layers/lstm.js';
import { loadRuntime } from '../../dist/models/neural/loadRuntime.js';
import { losses } from '../../dist/models/neural/losses.js';
import { prepareWeights } from '../../dist/models/neural/prepareWeights.js';
import { runNetwork } from '../../dist/models/neural/runNetwork.js';
import { quantile, report, secondsOf } from '../support/report.js';

const TRIALS = {
  cosp: { title: 'CoSP, 16 channels, batch 16', shape: [16, 120, 109, 1], rounds: 5, network: cospNetwork(resolveModelSpec({ method: 'cosp' }).params) },
  lstm: {
    title: 'LSTM(128), 60 steps, batch 32',
    shape: [32, 60, 1],
    rounds: 30,
    network: (scope, [x]) => dense(scope, 'output', lstm(scope, 'lstm', x, { units: 128 }), 1),
  },
};

async function medianTime(work, rounds) {
  const times = [];
  for (let round = 0; round < rounds + 2; round++) times.push(1000 * (await secondsOf(work)));
  return quantile(times.slice(2), 0.5);
}

async function steps(runtime, { shape, rounds, network }) {
  const random = new Random(0);
  const input = { shape, values: new Float32Array(sizeOf(shape)).map(() => random.uniform()) };
  const targets = { shape: [shape[0], 1], values: new Float32Array(shape[0]).map((_, index) => index % 2) };
  const objective = (scope, [x, y]) => scope.tf.mean(losses.binary(scope, network(scope, [x]), y));
  const { weights, trainable } = prepareWeights(runtime, objective, [input, targets], random, shape[0]);
  const [adam, data, pass] = [new Adam({ learningRate: 1e-5 }), datasetOf(input), { random, step: 1 }];
  const train = () => adam.update(weights, gradientsOf(runtime, objective, weights, trainable, [input, targets], pass).gradients);
  return { train: await medianTime(train, rounds), predict: await medianTime(() => runNetwork(network, weights, data), rounds) };
}

function pytorchSteps() {
  // Settings that pin OpenBLAS to an older processor would flatter us.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...env } = process.env;
  for (const python of ['python3', '/usr/bin/python3']) {
    const { status, stdout } = spawnSync(python, ['bench/suites/neural.py'], { env: { ...env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' } });
    if (status === 0) return JSON.parse(stdout);
  }
  console.log('PyTorch is absent, so nothing is compared.');
  return null;
}

const [runtime, pytorch] = [await loadRuntime('wasm'), pytorchSteps()];
for (const [name, trial] of Object.entries(TRIALS)) {
  for (const [step, time] of Object.entries(await steps(runtime, trial))) {
    report(`${trial.title}, ${step}, WASM`, time, 'ms');
    if (!pytorch) continue;
    report(`  PyTorch ${pytorch.version}`, pytorch[name][step], 'ms');
    report('  Our time over theirs', time / pytorch[name][step], 'x', step === 'train' ? { atMost: 3 } : {});
  }
}
