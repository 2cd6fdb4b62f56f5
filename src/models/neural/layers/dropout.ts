import type { Tensor } from '@tensorflow/tfjs-core';
import type { Scope } from '../Scope.js';

/** In training, zeroes each value with chance `rate` and scales up the rest. The mask is the same on every backend. */
export function dropout(scope: Scope, x: Tensor, rate: number): Tensor {
  if (!scope.pass || rate === 0) return x;
  const [{ random }, values, kept] = [scope.pass, new Float32Array(x.size), 1 / (1 - rate)];
  for (let index = 0; index < values.length; index++) values[index] = Number(random.uniform() >= rate) * kept;
  return scope.tf.mul(x, scope.tensor({ shape: x.shape, values }));
}
