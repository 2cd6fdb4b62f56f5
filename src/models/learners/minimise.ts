import { dot } from '../../signal/dot.js';

/** Gives the value at a point, and writes the gradient there. */
export type Objective = (point: Float64Array, gradient: Float64Array) => number;

const REMEMBERED_STEPS = 10;
const MAX_ITERATIONS = 500;

interface Memory {
  readonly step: Float64Array;
  readonly change: Float64Array;
  readonly curvature: number;
}

function addScaled(target: Float64Array, source: Float64Array, factor: number): Float64Array {
  for (let index = 0; index < target.length; index++) target[index] += factor * source[index];
  return target;
}

/** The two-loop recursion: the gradient times an estimate of the inverse Hessian. */
function direction(gradient: Float64Array, memory: readonly Memory[]): Float64Array {
  const result = gradient.slice();
  const factors = memory.map(({ step, change, curvature }) => {
    const factor = dot(step, result) / curvature;
    addScaled(result, change, -factor);
    return factor;
  });
  if (memory.length > 0) addScaled(result, result, memory[0].curvature / dot(memory[0].change, memory[0].change) - 1);
  for (let index = memory.length - 1; index >= 0; index--) {
    const { step, change, curvature } = memory[index];
    addScaled(result, step, factors[index] - dot(change, result) / curvature);
  }
  return result;
}

/** L-BFGS (Nocedal 1980) from the origin, for a convex objective, until no part of the gradient exceeds `tolerance`. */
export function minimise(objective: Objective, size: number, tolerance: number): Float64Array {
  let point: Float64Array = new Float64Array(size);
  let gradient = new Float64Array(size);
  let value = objective(point, gradient);
  let memory: Memory[] = [];
  for (let round = 0; round < MAX_ITERATIONS && gradient.some((part) => Math.abs(part) > tolerance); round++) {
    const downhill = direction(gradient, memory);
    const [slope, nextGradient] = [dot(gradient, downhill), new Float64Array(size)];
    let [next, nextValue] = [point, Infinity];
    for (let length = 1; !(nextValue <= value - 2e-4 * length * slope); length /= 2) {
      // Rounding now hides any further gain.
      if (length < 1e-5) return point;
      next = addScaled(point.slice(), downhill, -length);
      nextValue = objective(next, nextGradient);
    }
    const [step, change] = [addScaled(next.slice(), point, -1), addScaled(nextGradient.slice(), gradient, -1)];
    const curvature = dot(step, change);
    if (curvature > 0) memory = [{ step, change, curvature }, ...memory.slice(0, REMEMBERED_STEPS - 1)];
    [point, gradient, value] = [next, nextGradient, nextValue];
  }
  return point;
}
