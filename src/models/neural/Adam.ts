import type { Gradients } from './gradientsOf.js';
import type { Weights } from './Scope.js';

const [FIRST_DECAY, SECOND_DECAY, EPSILON] = [0.9, 0.999, 1e-8];

export interface AdamSettings {
  readonly learningRate: number;
  readonly weightDecay?: number;
  /** Gradients longer than this, taken all together, are scaled down to it. */
  readonly clipNorm?: number;
}

export interface AdamState {
  steps: number;
  readonly moments: Record<string, readonly [Float32Array, Float32Array]>;
}

function normOf(gradients: Gradients): number {
  let squares = 0;
  for (const gradient of Object.values(gradients)) {
    for (let index = 0; index < gradient.length; index++) squares += gradient[index] * gradient[index];
  }
  return Math.sqrt(squares);
}

/** Adam (Kingma 2015, algorithm 1) with decoupled weight decay (Loshchilov 2019), as PyTorch's AdamW. */
export class Adam {
  constructor(
    private readonly settings: AdamSettings,
    readonly state: AdamState = { steps: 0, moments: {} },
  ) {}

  /** In place. */
  update(weights: Weights, gradients: Gradients): void {
    const { learningRate, weightDecay = 0, clipNorm } = this.settings;
    const steps = ++this.state.steps;
    const clip = clipNorm ? Math.min(1, clipNorm / normOf(gradients)) : 1;
    const correction = Math.sqrt(1 - SECOND_DECAY ** steps);
    const [rate, floor] = [(learningRate * correction) / (1 - FIRST_DECAY ** steps), EPSILON * correction];
    const kept = 1 - learningRate * weightDecay;
    for (const [name, gradient] of Object.entries(gradients)) {
      const { values } = weights[name];
      const [first, second] = (this.state.moments[name] ??= [
        new Float32Array(values.length),
        new Float32Array(values.length),
      ]);
      for (let index = 0; index < values.length; index++) {
        const slope = clip * gradient[index];
        const mean = FIRST_DECAY * first[index] + (1 - FIRST_DECAY) * slope;
        const square = SECOND_DECAY * second[index] + (1 - SECOND_DECAY) * slope * slope;
        first[index] = mean;
        second[index] = square;
        values[index] = kept * values[index] - (rate * mean) / (Math.sqrt(square) + floor);
      }
    }
  }
}
