import type { Tensor } from '@tensorflow/tfjs-core';
import type { Values } from './Dataset.js';
import type { Objective } from './prepareWeights.js';
import type { Runtime } from './Runtime.js';
import { Scope, type TrainingPass, type Weights } from './Scope.js';

export type Gradients = Record<string, Float32Array>;

/** One pass forward and back. A parameter that the objective does not depend on has no gradient. */
export function gradientsOf(
  runtime: Runtime,
  objective: Objective,
  weights: Weights,
  trainable: readonly string[],
  inputs: readonly Values[],
  pass: TrainingPass,
): { loss: number; gradients: Gradients } {
  const { tf } = runtime;
  const gradients: Gradients = {};
  const loss = tf.tidy(() => {
    const scope = new Scope(runtime, weights, pass);
    const parameters = trainable.map((name) => scope.parameter(name, weights[name].shape, { constant: 0 }));
    const tensors = inputs.map((input) => scope.tensor(input));
    const { value, grads } = tf.engine().gradients(() => objective(scope, tensors), parameters);
    grads.forEach((gradient: Tensor | undefined, index) => {
      if (gradient) gradients[trainable[index]] = gradient.dataSync<'float32'>();
    });
    return value.dataSync()[0];
  });
  return { loss, gradients };
}
