import type { GradSaveFunc, Tensor } from '@tensorflow/tfjs-core';
import { PANEL } from './batchMatMul.js';
import { FLOAT, type Heap, roundUp } from './Heap.js';
import { ADD, MULTIPLY } from './stridedKernels.js';

export interface Recurrence {
  readonly cell: 'lstm' | 'gru';
  readonly activation: 'tanh' | 'sigmoid';
  /** The inputs' share of each gate: [steps, batch, gates x units]. */
  readonly inputs: Tensor;
  /** The state's share is (state x mask) weights + bias. */
  readonly mask: Tensor;
  readonly weights: Tensor;
  readonly bias: Tensor;
}

/** Every step's state, [steps, batch, units], as one operation with its own back-propagation through time. */
export function fusedRecurrence(heap: Heap, { cell, activation, inputs, mask, weights, bias }: Recurrence): Tensor {
  const { tf, kernels } = heap;
  const [steps, batch, width, units] = [...inputs.shape, weights.shape[0]] as number[];
  const range = activation === 'tanh' ? 2 : 1;
  const atStep = (tensor: Tensor, step: number): number =>
    heap.at(tensor) + (step * tensor.size * FLOAT) / tensor.shape[0];
  const combine = (operation: number, out: number, a: number, b: number): void =>
    kernels.combine(operation, 1, batch * units, out, 0, a, 0, FLOAT, b, 0, FLOAT);

  function forward(save: GradSaveFunc): Tensor {
    const [gates, masked] = [heap.allocate(inputs.shape), heap.allocate([steps, batch, units])];
    const [memory, states] = [heap.zeros([steps + 1, batch, units]), heap.zeros([steps + 1, batch, units])];
    heap.borrow([units * roundUp(width, PANEL)], (panels) => {
      kernels.packPanels(panels, heap.at(weights), width * FLOAT, FLOAT, units, width, PANEL);
      for (let step = 0; step < steps; step++) {
        const [gatesAt, maskedAt, stateAt] = [gates, masked, states].map((tensor) => atStep(tensor, step));
        combine(MULTIPLY, maskedAt, stateAt, heap.at(mask));
        kernels.copyStrided(batch, width, gatesAt, width * FLOAT, heap.at(bias), 0, FLOAT);
        kernels.multiplyPacked(gatesAt, maskedAt, units * FLOAT, panels, batch, units, width, 1);
        kernels[`${cell}Forward`](gatesAt, atStep(inputs, step), atStep(memory, step), stateAt, batch, units, range);
      }
    });
    save([gates, memory, states, masked, mask, weights]);
    return tf.slice(states, 1);
  }

  function gradFunc(dStates: Tensor, [gates, memory, states, masked, keptMask, keptWeights]: Tensor[]): Tensor[] {
    const dGates = heap.allocate(gates.shape);
    const dInputs = cell === 'lstm' ? dGates : heap.allocate(gates.shape);
    const [dState, carry] = [0, 1].map(() => heap.at(heap.zeros([batch, units])));
    heap.borrow([width * roundUp(units, PANEL)], (panels) => {
      kernels.packPanels(panels, heap.at(keptWeights), FLOAT, width * FLOAT, width, units, PANEL);
      for (let step = steps - 1; step >= 0; step--) {
        const places = [dGates, dInputs, gates, memory, states].map((tensor) => atStep(tensor, step));
        combine(ADD, dState, dState, atStep(dStates, step));
        kernels[`${cell}Backward`](...places, dState, carry, batch, units, range);
        kernels.multiplyPacked(dState, places[0], width * FLOAT, panels, batch, width, units, 0);
        combine(MULTIPLY, dState, dState, heap.at(keptMask));
      }
    });
    const flat = tf.reshape(dGates, [-1, width]);
    return [dInputs, tf.matMul(tf.reshape(masked, [-1, units]), flat, true), tf.sum(flat, 0)];
  }

  return tf.customGrad((...given) => ({ value: forward(given[3] as GradSaveFunc), gradFunc }))(inputs, weights, bias);
}
