import { hann } from './hann.js';
import { type Kernels, rowAddress, type Signal } from './Kernels.js';
import { RealFft } from './RealFft.js';

export interface Frames {
  /** Of each frame's first sample. */
  readonly offsets: readonly number[];
  readonly length: number;
  readonly rate: number;
  /** How many bins are wanted, from 0 Hz up. */
  readonly bins: number;
  /** True: visit only the sum over all the frames. */
  readonly summed?: boolean;
}

/**
 * Visits the one-sided power density of each frame of each channel: mean removed, Hann taper, as
 * `scipy.signal.periodogram`. The density is overwritten after the visit, which must reserve no kernel memory.
 */
export function periodograms(
  kernels: Kernels,
  signal: Signal,
  { offsets, length, rate, bins, summed }: Frames,
  visit: (channel: number, frame: number, density: Float64Array) => void,
): void {
  const { run } = kernels;
  const [fft, taper] = [RealFft.of(kernels, length), hann(kernels, length)];
  const out = kernels.buffer('densities', 16 * bins);
  const both = kernels.doubles(out, 2 * bins);
  const densities = [both.subarray(0, bins), both.subarray(bins)];
  for (let channel = 0; channel < signal.channelCount; channel += 2) {
    const [a, b] = [rowAddress(signal, channel), rowAddress(signal, channel + 1)];
    for (let frame = 0; frame < offsets.length; frame++) {
      run.centredLanes64(fft.input, a + 8 * offsets[frame], b + 8 * offsets[frame], length, taper.address);
      if (!summed || frame === 0) both.fill(0);
      run.addPower(out, out + 8 * bins, fft.transform(), bins, 2 / (rate * taper.energy));
      if (summed && frame < offsets.length - 1) continue;
      for (let lane = 0; lane < 2 && channel + lane < signal.channelCount; lane++) {
        // 0 Hz and the Nyquist frequency have no mirror image to fold in.
        densities[lane][0] /= 2;
        if (2 * (bins - 1) === length) densities[lane][bins - 1] /= 2;
        visit(channel + lane, frame, densities[lane]);
      }
    }
  }
}
