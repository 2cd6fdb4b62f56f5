import type { Matrix } from '../../../core/Matrix.js';
import { mean } from '../../../core/summaries.js';

/** Two causal filters of one signal. For a cycle of any period, they trace an ellipse. */
export interface CyclePlane {
  readonly level: Float64Array;
  readonly rise: Float64Array;
}

/** The affine map that turns the training period's ellipse into a circle, on which the angle is the phase. */
export interface Whitening {
  readonly levelMean: number;
  readonly riseMean: number;
  readonly levelScale: number;
  readonly riseOnLevel: number;
  readonly riseScale: number;
}

/** Values are summed as whole multiples of this, so that a mean does not depend on where the series starts. */
const QUANTUM = 2 ** -20;

/** A function giving, at each of `ends`, the mean of the last `count` values up to it; NaN where all are missing. */
export function trailingMeans(series: Float64Array, ends: Int32Array): (count: number) => Float64Array {
  const [sums, counts] = [new Float64Array(series.length + 1), new Int32Array(series.length + 1)];
  series.forEach((value, at) => {
    sums[at + 1] = sums[at] + (Math.round(value / QUANTUM) || 0);
    counts[at + 1] = counts[at] + Number(!Number.isNaN(value));
  });
  return (count) =>
    Float64Array.from(ends, (end) => {
      const first = Math.max(0, end + 1 - count);
      return (QUANTUM * (sums[end + 1] - sums[first])) / (counts[end + 1] - counts[first]);
    });
}

export function fitWhitening(plane: CyclePlane): Whitening {
  const [level, rise] = [plane.level, plane.rise].map((values) =>
    values.filter((_, at) => !Number.isNaN(plane.level[at] + plane.rise[at])),
  );
  const [levelMean, riseMean] = [mean(level), mean(rise)];
  const variance = mean(level.map((value) => (value - levelMean) ** 2)) + 1e-12;
  const riseOnLevel = mean(level.map((value, at) => (value - levelMean) * (rise[at] - riseMean))) / variance;
  const residual =
    mean(rise.map((value, at) => (value - riseMean - riseOnLevel * (level[at] - levelMean)) ** 2)) + 1e-12;
  return { levelMean, riseMean, levelScale: variance ** -0.5, riseOnLevel, riseScale: residual ** -0.5 };
}

/** In radians: 0 at the peak of the level, and negative while it rises. */
export function phasesOf({ level, rise }: CyclePlane, whitening: Whitening): Float64Array {
  const { levelMean, riseMean, levelScale, riseOnLevel, riseScale } = whitening;
  return level.map((value, at) =>
    Math.atan2(
      -(rise[at] - riseMean - riseOnLevel * (value - levelMean)) * riseScale,
      (value - levelMean) * levelScale,
    ),
  );
}

/** The cosine and sine of each cycle's phase, side by side. A row is missing if any phase is. */
export function harmonics(phases: readonly Float64Array[]): Matrix {
  const [rowCount, columnCount] = [phases[0].length, 2 * phases.length];
  const values = new Float64Array(rowCount * columnCount).fill(NaN);
  for (let row = 0; row < rowCount; row++) {
    if (phases.some((cycle) => Number.isNaN(cycle[row]))) continue;
    phases.forEach((cycle, at) => values.set([Math.cos(cycle[row]), Math.sin(cycle[row])], row * columnCount + 2 * at));
  }
  return { rowCount, columnCount, values };
}
