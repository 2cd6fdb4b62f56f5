import { sizeOf, type Values } from '../../../neural/Dataset.js';
import type { WindowLayout } from './WindowLayout.js';

/** Learnt from training windows. A series is one frequency of one channel or pair, through a window's frames. */
export interface WindowScaler {
  /** For each series; NaN for one never seen, which the network then never sees either. */
  readonly means: Float32Array;
  /** Spectrograms lose their means and are scaled by this, to unit variance. Null leaves coherence as it is. */
  readonly scale: number | null;
}

/** Gathers a scaler, a window at a time. */
export class WindowMoments {
  private readonly counts: Float64Array;
  private readonly sums: Float64Array;
  private squares = 0;

  constructor(private readonly layout: WindowLayout) {
    this.counts = new Float64Array(layout.shape[0] * layout.shape[1]);
    this.sums = this.counts.slice();
  }

  /** False for a window with no values at all. */
  add(row: Float32Array): boolean {
    const [{ counts, sums }, frames] = [this, this.layout.shape[2]];
    let [squares, isPresent] = [0, false];
    for (let series = 0, at = 0; series < counts.length; series++) {
      for (const end = at + frames; at < end; at++) {
        if (!Number.isFinite(row[at])) continue;
        isPresent = true;
        counts[series]++;
        sums[series] += row[at];
        squares += row[at] * row[at];
      }
    }
    this.squares += squares;
    return isPresent;
  }

  scaler(): WindowScaler {
    const { counts, sums } = this;
    const explained = sums.reduce((total, sum, series) => total + (sum * sum) / (counts[series] || 1), 0);
    const variance = (this.squares - explained) / counts.reduce((total, count) => total + count, 0);
    const scale = variance > 1e-9 ? 1 / Math.sqrt(variance) : 1;
    return {
      means: Float32Array.from(sums, (sum, series) => sum / counts[series]),
      scale: this.layout.request.kind === 'spectrogram' ? scale : null,
    };
  }
}

/** A window serves if it has at least half of the values that training had. */
export function isUsable({ means }: WindowScaler, row: Float32Array): boolean {
  const frames = row.length / means.length;
  let [known, present] = [0, 0];
  for (let series = 0; series < means.length; series++) {
    if (Number.isNaN(means[series])) continue;
    known += frames;
    for (let at = series * frames, end = at + frames; at < end; at++) present += Number(Number.isFinite(row[at]));
  }
  return 2 * present >= known;
}

/** A batch for the network, in which a missing value is its series' training mean. */
export function scaleWindows(
  { shape }: WindowLayout,
  { means, scale }: WindowScaler,
  rows: readonly Float32Array[],
): Values {
  const [width, frames, factor] = [sizeOf(shape), shape[2], scale ?? 1];
  const values = new Float32Array(rows.length * width);
  for (let index = 0; index < rows.length; index++) {
    const [row, offset] = [rows[index], index * width];
    for (let series = 0; series < means.length; series++) {
      const mean = means[series];
      if (Number.isNaN(mean)) continue;
      const centre = scale === null ? 0 : mean;
      for (let at = series * frames, end = at + frames; at < end; at++) {
        values[offset + at] = ((Number.isFinite(row[at]) ? row[at] : mean) - centre) * factor;
      }
    }
  }
  return { shape: [rows.length, ...shape], values };
}
