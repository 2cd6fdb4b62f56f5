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

/**
 * Power averaged over Hann frames at half overlap (Welch 1967), by channel, then by range of bins; without ranges, by bin.
 */
export function welch(kernels: Kernels, window: EegWindow, frame: number, ranges?: readonly Interval[]): Float64Array {
  const { rate, channelCount } = window;
  const length = samplesIn(frame, rate);
  const bins = ranges?.reduce((most, { end }) => Math.max(most, end), 1) ?? Math.floor(length / 2) + 1;
  const width = ranges?.length ?? bins;
  const size = channelCount * width;
  if (length < 2) return new Float64Array(size).fill(NaN);
  const runs = window.sumsOfFrames('welch', frame, frame / 2, (signal, offsets) => {
    const sums = new Float64Array(size);
    periodograms(kernels, signal, { offsets, length, rate, bins, summed: true }, (channel, _frame, density) => {
      sums.set(ranges?.map((range) => sumOfBins(density, range)) ?? density, channel * width);
    });
    return { sums, frames: offsets.length };
  });
  const scale = rate / length / runs.reduce((count, { frames }) => count + frames, 0);
  const [total, part] = [kernels.buffer('welch total', 8 * size), kernels.buffer('welch part', 8 * size)];
  kernels.doubles(total, size).fill(0);
  for (const { sums } of runs) {
    kernels.doubles(part, size).set(sums);
    kernels.run.addScaled(total, total, part, size, scale);
  }
  return kernels.doubles(total, size).slice();
}
