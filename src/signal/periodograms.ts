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
}

/**
 * Visits the one-sided power density of each frame of each channel: mean removed, Hann taper, as
 * `scipy.signal.periodogram`. The density is overwritten after the visit, which must reserve no kernel memory.
 */
export function periodograms(
  kernels: Kernels,
  signal: Signal,
  { offsets, length, rate, bins }: Frames,
  visit: (channel: number, frame: number, density: Float64Array) => void,
): void {
  const { run } = kernels;
  const [fft, taper] = [RealFft.of(kernels, length), hann(kernels, length)];
  const out = kernels.buffer('densities', 16 * bins);
  const densities = [kernels.doubles(out, bins), kernels.doubles(out + 8 * bins, bins)];
  for (let channel = 0; channel < signal.channelCount; channel += 2) {
    const [a, b] = [rowAddress(signal, channel), rowAddress(signal, channel + 1)];
    for (let frame = 0; frame < offsets.length; frame++) {
      run.centredLanes64(fft.input, a + 8 * offsets[frame], b + 8 * offsets[frame], length, taper.address);
      run.powerRows(out, out + 8 * bins, fft.transform(bins), bins, 2 / (rate * taper.energy));
      for (let lane = 0; lane < 2 && channel + lane < signal.channelCount; lane++) {
        // 0 Hz and the Nyquist frequency have no mirror image to fold in.
        densities[lane][0] /= 2;
        if (2 * (bins - 1) === length) densities[lane][bins - 1] /= 2;
        visit(channel + lane, frame, densities[lane]);
      }
    }
  }
}
