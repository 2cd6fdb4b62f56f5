// One time step of a recurrent cell, with PyTorch's order of gates. `gates` arrives as the last state's share of each
// gate and leaves as what the backward step needs. `memory` and `state` point at [before, after] of [rows, units].
import { sigmoid, squash, unsquash } from './activation';
import { addProduct, loadUpTo, storeUpTo } from './lanes';

// @ts-expect-error: an AssemblyScript decorator
@inline
function loadSum(a: usize, b: usize, at: usize, bytes: i32): v128 {
  return f32x4.add(loadUpTo(a + at, bytes), loadUpTo(b + at, bytes));
}

/** Its memory is the cell. */
export function lstmForward(gates: usize, inputs: usize, memory: usize, state: usize, rows: i32, units: i32, range: f32): void {
  const gate = units << 2, after = rows * gate;
  for (let row = 0; row < rows; row++) {
    for (let at = 0; at < gate; at += 16) {
      const bytes = gate - at, first = row * 4 * gate + at, unit = row * gate + at;
      const input = sigmoid(loadSum(gates, inputs, first, bytes));
      const forget = sigmoid(loadSum(gates, inputs, first + gate, bytes));
      const candidate = squash(loadSum(gates, inputs, first + 2 * gate, bytes), range);
      const output = sigmoid(loadSum(gates, inputs, first + 3 * gate, bytes));
      const cell = addProduct(f32x4.mul(input, candidate), forget, loadUpTo(memory + unit, bytes));
      storeUpTo(gates + first, bytes, input);
      storeUpTo(gates + first + gate, bytes, forget);
      storeUpTo(gates + first + 2 * gate, bytes, candidate);
      storeUpTo(gates + first + 3 * gate, bytes, output);
      storeUpTo(memory + after + unit, bytes, cell);
      storeUpTo(state + after + unit, bytes, f32x4.mul(output, squash(cell, range)));
    }
  }
}

/** `carry` holds the cell's gradient from step to step. Both shares of a gate have one gradient, put in `dGates`. */
export function lstmBackward(
  dGates: usize, _dInputs: usize, gates: usize, memory: usize, _state: usize, dState: usize, carry: usize, rows: i32,
  units: i32, range: f32,
): void {
  const gate = units << 2, after = rows * gate;
  for (let row = 0; row < rows; row++) {
    for (let at = 0; at < gate; at += 16) {
      const bytes = gate - at, first = row * 4 * gate + at, unit = row * gate + at;
      const input = loadUpTo(gates + first, bytes), forget = loadUpTo(gates + first + gate, bytes);
      const candidate = loadUpTo(gates + first + 2 * gate, bytes), output = loadUpTo(gates + first + 3 * gate, bytes);
      const shown = squash(loadUpTo(memory + after + unit, bytes), range), dOut = loadUpTo(dState + unit, bytes);
      const dCell = f32x4.add(loadUpTo(carry + unit, bytes), unsquash(f32x4.mul(dOut, output), shown, range));
      storeUpTo(dGates + first, bytes, unsquash(f32x4.mul(dCell, candidate), input, 1));
      storeUpTo(dGates + first + gate, bytes, unsquash(f32x4.mul(dCell, loadUpTo(memory + unit, bytes)), forget, 1));
      storeUpTo(dGates + first + 2 * gate, bytes, unsquash(f32x4.mul(dCell, input), candidate, range));
      storeUpTo(dGates + first + 3 * gate, bytes, unsquash(f32x4.mul(dOut, shown), output, 1));
      storeUpTo(carry + unit, bytes, f32x4.mul(dCell, forget));
    }
  }
}

/** Its memory is the candidate state. */
export function gruForward(gates: usize, inputs: usize, memory: usize, state: usize, rows: i32, units: i32, range: f32): void {
  const gate = units << 2, after = rows * gate;
  for (let row = 0; row < rows; row++) {
    for (let at = 0; at < gate; at += 16) {
      const bytes = gate - at, first = row * 3 * gate + at, third = first + 2 * gate, unit = row * gate + at;
      const reset = sigmoid(loadSum(gates, inputs, first, bytes));
      const update = sigmoid(loadSum(gates, inputs, first + gate, bytes));
      const candidate = squash(addProduct(loadUpTo(inputs + third, bytes), reset, loadUpTo(gates + third, bytes)), range);
      storeUpTo(gates + first, bytes, reset);
      storeUpTo(gates + first + gate, bytes, update);
      storeUpTo(memory + after + unit, bytes, candidate);
      const next = addProduct(candidate, update, f32x4.sub(loadUpTo(state + unit, bytes), candidate));
      storeUpTo(state + after + unit, bytes, next);
    }
  }
}

/** `carry` holds the gradient that passes the update gate from step to step. */
export function gruBackward(
  dGates: usize, dInputs: usize, gates: usize, memory: usize, state: usize, dState: usize, carry: usize, rows: i32,
  units: i32, range: f32,
): void {
  const gate = units << 2, after = rows * gate;
  for (let row = 0; row < rows; row++) {
    for (let at = 0; at < gate; at += 16) {
      const bytes = gate - at, first = row * 3 * gate + at, third = first + 2 * gate, unit = row * gate + at;
      const reset = loadUpTo(gates + first, bytes), update = loadUpTo(gates + first + gate, bytes);
      const candidate = loadUpTo(memory + after + unit, bytes), dOut = loadSum(dState, carry, unit, bytes);
      const passed = f32x4.mul(dOut, update), dCandidate = unsquash(f32x4.sub(dOut, passed), candidate, range);
      const dReset = unsquash(f32x4.mul(dCandidate, loadUpTo(gates + third, bytes)), reset, 1);
      const dUpdate = unsquash(f32x4.mul(dOut, f32x4.sub(loadUpTo(state + unit, bytes), candidate)), update, 1);
      storeUpTo(dGates + first, bytes, dReset);
      storeUpTo(dInputs + first, bytes, dReset);
      storeUpTo(dGates + first + gate, bytes, dUpdate);
      storeUpTo(dInputs + first + gate, bytes, dUpdate);
      storeUpTo(dGates + third, bytes, f32x4.mul(dCandidate, reset));
      storeUpTo(dInputs + third, bytes, dCandidate);
      storeUpTo(carry + unit, bytes, passed);
    }
  }
}
