import { Random } from '../../../core/Random.js';
import { Adam } from '../Adam.js';
import { gradientsOf } from '../gradientsOf.js';
import { batchNorm } from '../layers/batchNorm.js';
import { conv2d } from '../layers/conv2d.js';
import { dense } from '../layers/dense.js';
import { encoderLayer } from '../layers/encoderLayer.js';
import { lstm } from '../layers/lstm.js';
import { losses } from '../losses.js';
import { type Objective, prepareWeights } from '../prepareWeights.js';
import type { Runtime } from '../Runtime.js';

const objective: Objective = (scope, [images]) => {
  const { tf } = scope;
  const maps = conv2d(scope, 'conv', batchNorm(scope, 'norm', images), { filters: 4, kernel: [3, 3], pool: [2, 2] });
  const tokens = encoderLayer(scope, 'encoder', tf.reshape(tf.relu(maps), [2, -1, 4]), {
    heads: 2,
    hidden: 4,
    dropout: 0,
  });
  const logits = dense(scope, 'output', lstm(scope, 'lstm', tokens, { units: 3 }), 1);
  return tf.mean(losses.binary(scope, logits, tf.tensor([[0], [1]]), []));
};

/** One training step through every kind of layer. Throws unless the loss falls by what its gradient promised. */
export function selfTest(runtime: Runtime): void {
  const random = new Random('self-test');
  const inputs = [{ shape: [2, 4, 4, 2], values: Float32Array.from({ length: 64 }, () => random.normal()) }];
  const { weights, trainable } = prepareWeights(runtime, objective, inputs, random, 2);
  const step = (): ReturnType<typeof gradientsOf> =>
    gradientsOf(runtime, objective, weights, trainable, inputs, { random, step: 1 });
  const [before, learningRate] = [step(), 1e-4];
  new Adam({ learningRate }).update(weights, before.gradients);
  // Adam's first step moves every weight by the learning rate.
  const promised = Object.values(before.gradients)
    .flatMap((gradient) => Array.from(gradient))
    .reduce((sum, value) => sum + learningRate * Math.abs(value), 0);
  const fall = before.loss - step().loss;
  if (!(Math.abs(fall - promised) < 0.1 * promised)) {
    throw new RangeError(`a training step lowered the loss by ${fall}, where its gradient promised ${promised}`);
  }
}
