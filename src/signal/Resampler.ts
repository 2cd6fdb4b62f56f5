import { sinc, withUnitSum } from './cleaningFilters.js';
import type { Kernels } from './Kernels.js';

/** On each side of the filter's peak. */
export const ZERO_CROSSINGS = 10;
const KAISER_BETA = 5;
const PHASES = 512;

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-16 * sum; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

/**
 * Changes the rate by any ratio, with the anti-aliasing filter of `scipy.signal.resample_poly`.
 * It never reads ahead, so its output lags by ten samples of the lower rate.
 */
export class Resampler {
  /** How many inputs, the newest included, go into each output. */
  readonly reach: number;
  /** In inputs. */
  readonly lag: number;
  private readonly table: number;
  private readonly phases: number;

  /** `step`: inputs for each output. */
  private constructor(
    private readonly kernels: Kernels,
    readonly step: number,
  ) {
    const width = Math.max(1, step);
    const half = (this.lag = ZERO_CROSSINGS * width);
    const response = (lag: number): number =>
      Math.abs(lag) >= half ? 0 : sinc(lag / width) * besselI0(KAISER_BETA * Math.sqrt(1 - (lag / half) ** 2));
    this.reach = 4 * Math.ceil((2 * half + 1) / 4);
    // A wider filter changes less from one input to the next.
    this.phases = Math.ceil(PHASES / width);
    const taps = new Float64Array((this.phases + 1) * this.reach);
    for (let phase = 0; phase <= this.phases; phase++) {
      const oldest = phase / this.phases + this.reach - 1 - half;
      const row = Float64Array.from({ length: this.reach }, (_, tap) => response(oldest - tap));
      taps.set(withUnitSum(row), phase * this.reach);
    }
    this.table = kernels.table(taps);
  }

  static of(kernels: Kernels, step: number): Resampler {
    return kernels.plan(`resampler ${step}`, () => new Resampler(kernels, step));
  }

  /** The first output is taken `fraction` of a sample after the input numbered `reach` - 1. */
  run(to: number, row: number, count: number, fraction: number): void {
    this.kernels.run.resample(to, row, count, fraction, this.step, this.table, this.reach, this.phases);
  }
}
