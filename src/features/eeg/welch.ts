import type { Interval } from '../../core/intervals.js';
import type { Kernels } from '../../signal/Kernels.js';
import { periodograms } from '../../signal/periodograms.js';
import type { EegWindow } from './EegWindow.js';
import { samplesIn } from './Trace.js';

/** NaN for a range without bins. */
export function sumOfBins(density: Float64Array, { start, end }: Interval): number {
  let sum = start < end ? 0 : NaN;
  for (let bin = start; bin < end; bin++) sum += density[bin];
  return sum;
}

/** The power in each range of bins, by channel then range, averaged over Hann frames at half overlap (Welch 1967). */
export function welch(kernels: Kernels, window: EegWindow, frame: number, ranges: readonly Interval[]): Float64Array {
  const { rate, channelCount } = window;
  const length = samplesIn(frame, rate);
  const total = new Float64Array(channelCount * ranges.length);
  if (length < 2) return total.fill(NaN);
  const bins = ranges.reduce((most, { end }) => Math.max(most, end), 1);
  const runs = window.sumsOfFrames('welch', frame, frame / 2, (signal, offsets) => {
    const sums = new Float64Array(total.length);
    periodograms(kernels, signal, { offsets, length, rate, bins }, (channel, _frame, density) => {
      for (let at = 0; at < ranges.length; at++) sums[channel * ranges.length + at] += sumOfBins(density, ranges[at]);
    });
    return { sums, frames: offsets.length };
  });
  const scale = rate / length / runs.reduce((count, { frames }) => count + frames, 0);
  for (const { sums } of runs) for (let at = 0; at < total.length; at++) total[at] += sums[at] * scale;
  return total;
}
