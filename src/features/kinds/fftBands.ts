import type { z } from 'zod';
import { SECOND } from '../../core/duration.js';
import type { Interval } from '../../core/intervals.js';
import { POINT_BYTES } from '../../signal/complexFft.js';
import { type Kernels, type Precision, rowAddress, type Signal, type StoredSignal } from '../../signal/Kernels.js';
import { RealFft } from '../../signal/RealFft.js';
import { bandMeasures, bandsAt, bergerBands, binsOf } from '../eeg/bands.js';
import { preprocessing } from '../eeg/preprocessing.js';
import type { EegKind } from '../FeatureKind.js';

const parameters = preprocessing.extend({ bands: bergerBands });

/**
 * Single precision leaves each bin an error of about 1e-7 of the spectrum's root mean square, which is the root of the
 * samples' sum of squares. A band is too faint for it if those errors, added at random or as a bias, could reach 1e-5.
 */
function isTooFaint(sum: number, bins: number, squares: number): boolean {
  return !(sum >= Math.sqrt(squares) * Math.max(1e-2 * Math.sqrt(bins), 1e-4 * bins) && sum < Infinity);
}

/** Sums by channel and range, without the bin at 0 Hz; null where this precision does not serve. */
function sumsOf(
  kernels: Kernels,
  signal: Signal | StoredSignal,
  ranges: readonly Interval[],
  precision: Precision,
): Float64Array | null {
  const { run } = kernels;
  const { channelCount, length } = signal;
  const [fft, out] = [RealFft.of(kernels, length, precision), kernels.buffer('sums', 32)];
  const [lanes, squares] = [
    precision === 32 ? kernels.floats(out, 4) : kernels.doubles(out, 2),
    kernels.floats(out + 16, 4),
  ];
  const scales = 'scales' in signal ? signal.scales : null;
  const sumMagnitudes = run[`sumMagnitudes${precision}`];
  const sums = new Float64Array(channelCount * ranges.length).fill(NaN);
  for (let channel = 0; channel < channelCount; channel += lanes.length) {
    const [a, b, c, d] = [0, 1, 2, 3].map((lane) => rowAddress(signal, channel + lane));
    if (precision === 32)
      (scales ? run.centredLanesInt16 : run.centredLanes32)(fft.input, a, b, c, d, length, out + 16);
    else run.centredLanes64(fft.input, a, b, length, 0);
    const spectrum = fft.transform();
    for (const [range, { start, end }] of ranges.entries()) {
      const first = Math.max(1, start);
      sumMagnitudes(out, spectrum + first * POINT_BYTES, Math.max(0, end - first));
      for (let lane = 0; start < end && lane < lanes.length && channel + lane < channelCount; lane++) {
        if (precision === 32 && isTooFaint(lanes[lane], end - start, squares[lane])) return null;
        sums[(channel + lane) * ranges.length + range] = lanes[lane] * Math.abs(scales?.[channel + lane].gain ?? 1);
      }
    }
  }
  return sums;
}

/** The FFT encoding of Shiao et al. (2017): the sum over a band of |X(f)|, with X unscaled and untapered. */
export const fftBands: EegKind<z.infer<typeof parameters>> = {
  name: 'fft-bands',
  description: "The sum of the magnitudes of each channel's unscaled, untapered FFT in each band.",
  version: 1,
  source: 'eeg',
  of: 'channel',
  parameters,
  defaultWindow: 20 * SECOND,

  measures: ({ params }, rate) => bandMeasures(bandsAt(params.bands, rate), 'magnitude', 'uV'),

  compute(window, { params }, kernels) {
    const { length, rate } = window;
    const ranges = bandsAt(params.bands, rate).map((band) => binsOf(band, length, rate));
    const sums =
      sumsOf(kernels, window.readStored() ?? window.read(), ranges, 32) ??
      (sumsOf(kernels, window.read(), ranges, 64) as Float64Array);
    if (ranges.every(({ start }) => start > 0)) return sums;
    const signal = window.read();
    return sums.map((sum, at) => {
      if (ranges[at % ranges.length].start > 0) return sum;
      return sum + Math.abs(kernels.run.mean(rowAddress(signal, Math.floor(at / ranges.length)), length)) * length;
    });
  },
};
