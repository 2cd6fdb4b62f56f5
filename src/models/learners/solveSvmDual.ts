export interface SvmDual {
  /** Each row's multiplier, with the sign of its class. */
  readonly coefficients: Float64Array;
  readonly intercept: number;
}

const TOLERANCE = 1e-3;
const MOST_STEPS_A_ROW = 30;

/**
 * Sequential minimal optimisation with second-order choice of the pair (Fan 2005), for a kernel whose diagonal is 1.
 * `limits` holds each row's cost, negative for the negative class: its coefficient lies between that and zero.
 */
export function solveSvmDual(kernelRow: (row: number) => Float32Array, limits: Float64Array): SvmDual {
  const count = limits.length;
  const coefficients = new Float64Array(count);
  const [lower, upper] = [limits.map((limit) => Math.min(0, limit)), limits.map((limit) => Math.max(0, limit))];
  // A row's label less its score without the intercept.
  const residuals = limits.map(Math.sign);
  let [rising, highest, lowest] = [residuals.indexOf(1), 1, -1];
  if (rising < 0 || !residuals.includes(-1)) return { coefficients, intercept: rising < 0 ? -1 : 1 };

  for (let step = 0; step < MOST_STEPS_A_ROW * count + 1000; step++) {
    const toRising = kernelRow(rising);
    let [falling, bestGain] = [-1, 0];
    lowest = Infinity;
    for (let row = 0; row < count; row++) {
      if (coefficients[row] <= lower[row]) continue;
      const gap = highest - residuals[row];
      if (residuals[row] < lowest) lowest = residuals[row];
      if (gap <= 0) continue;
      const gain = (gap * gap) / Math.max(1e-9, 1 - toRising[row]);
      if (gain > bestGain) [falling, bestGain] = [row, gain];
    }
    if (highest - lowest < TOLERANCE) break;

    const toFalling = kernelRow(falling);
    const free = (highest - residuals[falling]) / (2 * Math.max(1e-9, 1 - toRising[falling]));
    const [roomUp, roomDown] = [upper[rising] - coefficients[rising], coefficients[falling] - lower[falling]];
    const move = Math.min(free, roomUp, roomDown);
    coefficients[rising] = move === roomUp ? upper[rising] : coefficients[rising] + move;
    coefficients[falling] = move === roomDown ? lower[falling] : coefficients[falling] - move;
    highest = -Infinity;
    for (let row = 0; row < count; row++) {
      residuals[row] -= move * (toRising[row] - toFalling[row]);
      if (residuals[row] > highest && coefficients[row] < upper[row]) [rising, highest] = [row, residuals[row]];
    }
  }
  return { coefficients, intercept: (highest + lowest) / 2 };
}
