import type { Tensor } from '@tensorflow/tfjs-core';
import { datasetOf, type Values } from '../../neural/Dataset.js';
import { runNetwork } from '../../neural/runNetwork.js';
import type { Network, Scope, Weights } from '../../neural/Scope.js';
import { trainNetwork, type TrainingPlan } from '../../neural/trainNetwork.js';
import type { Form } from './Form.js';

const HIDDEN = 50;
const LATENT = 64;
const STEPS = 200;
const BATCH = 32;
/** These networks train in a moment. */
const UNTRACKED: TrainingPlan['services'] = {
  progress: () => {},
  loadCheckpoint: () => Promise.resolve(null),
  saveCheckpoint: () => Promise.resolve(),
};

/** [examples, features, width] from each feature's [examples, width]. */
function stacked(features: readonly Float32Array[], width: number): Values {
  const values = new Float32Array(features.length * features[0].length);
  features.forEach((own, feature) => {
    for (let at = 0; at < own.length; at++)
      values[(Math.floor(at / width) * features.length + feature) * width + (at % width)] = own[at];
  });
  return { shape: [features[0].length / width, features.length, width], values };
}

/** Every feature's own weight matrix, applied in one batched product to [features, batch, inputs]. */
function product(scope: Scope, name: string, x: Tensor, units: number): Tensor {
  const [features, , inputs] = x.shape;
  return scope.tf.matMul(x, scope.parameter(name, [features, inputs, units], { uniform: inputs ** -0.5 }));
}

function byFeature({ tf }: Scope, x: Tensor): Tensor {
  return tf.transpose(x, [1, 0, 2]);
}

/** [batch, features] from [features, batch, units]. */
function readOut(scope: Scope, x: Tensor): Tensor {
  const { tf } = scope;
  const [features, batch] = x.shape;
  const outputs = tf.transpose(tf.reshape(product(scope, 'output', x, 1), [features, batch]));
  return tf.add(outputs, scope.parameter('bias', [features], { constant: 0 }));
}

function encode(scope: Scope, courses: Tensor): Tensor {
  return product(
    scope,
    'encoder 2',
    scope.tf.relu(product(scope, 'encoder 1', byFeature(scope, courses), LATENT)),
    LATENT,
  );
}

/** `errors` gives each example's loss, from the courses, the targets, and the courses one tap later. */
function networkForm(
  name: string,
  featureLimit: number,
  network: Network,
  errors: (scope: Scope, courses: Tensor, targets: Tensor, later: Tensor) => Tensor,
): Form<Weights> {
  return {
    featureLimit,

    async fit({ taps, courses, targets, next }, random) {
      const later = courses.map((course, feature) =>
        course.map((_, at) => (at % taps === 0 ? next[feature][at / taps] : course[at - 1])),
      );
      const data = datasetOf(stacked(courses, taps), stacked(later, taps));
      const { weights } = await trainNetwork({
        name,
        // The loss runs the network itself, since Koopman's two errors share one encoding.
        network: (_, [inputs]) => inputs,
        loss: (scope, inputs, wanted, [, shifted]) => errors(scope, inputs, wanted, shifted),
        train: { data, targets: stacked(targets, 1).values },
        validation: null,
        epochs: Math.ceil(STEPS / Math.ceil(data.size / BATCH)),
        batchSize: BATCH,
        learningRate: 0.003,
        random,
        services: UNTRACKED,
      });
      return weights;
    },

    async forecast(weights, { taps, courses }) {
      const outputs = await runNetwork(network, weights, datasetOf(stacked(courses, taps)), 256);
      return courses.map((course, feature) =>
        Float32Array.from({ length: course.length / taps }, (_, row) => outputs[row * courses.length + feature]),
      );
    },
  };
}

function meanSquare({ tf }: Scope, outputs: Tensor, wanted: Tensor): Tensor {
  const errors = tf.reshape(tf.sub(outputs, wanted), [outputs.shape[0], -1]);
  return tf.mean(tf.mul(errors, errors), 1);
}

const perceptron: Network = (scope, [courses]) =>
  readOut(scope, scope.tf.tanh(product(scope, 'hidden', byFeature(scope, courses), HIDDEN)));

/** Acharya (2025), Table 3, "MLP", without the outer tanh, which would hold a z-score within one deviation. */
export const mlp = networkForm('MLP dynamics', 32, perceptron, (scope, courses, targets) =>
  meanSquare(scope, perceptron(scope, [courses]), targets),
);

/** Acharya (2025), Table 3, "Koopman autoencoder": the encoding must both give the forecast and, moved on by K, decode to the next course. */
export const koopman = networkForm(
  'Koopman dynamics',
  16,
  (scope, [courses]) => readOut(scope, encode(scope, courses)),
  (scope, courses, targets, later) => {
    const encoded = encode(scope, courses);
    const hidden = scope.tf.relu(product(scope, 'decoder 1', product(scope, 'operator', encoded, LATENT), LATENT));
    const decoded = byFeature(scope, product(scope, 'decoder 2', hidden, Number(courses.shape[2])));
    return scope.tf.add(meanSquare(scope, readOut(scope, encoded), targets), meanSquare(scope, decoded, later));
  },
);
