import type { z } from 'zod';
import { SECOND } from '../../core/duration.js';
import type { Interval } from '../../core/intervals.js';
import { POINT_BYTES } from '../../signal/complexFft.js';
import { type Kernels, type Precision, rowAddress, type Signal } from '../../signal/Kernels.js';
import { RealFft } from '../../signal/RealFft.js';
import { bandMeasures, bandsAt, bergerBands, binsOf } from '../eeg/bands.js';
import { preprocessing } from '../eeg/preprocessing.js';
import type { EegKind } from '../FeatureKind.js';

const parameters = preprocessing.extend({ bands: bergerBands });

/** Single precision serves while no band's mean magnitude is below this share of the whole spectrum's. */
const FAINTEST = 2e-3;

/** Sums by channel and range, each channel's followed by that of its whole spectrum. Means are left out. */
function sumsOf(kernels: Kernels, signal: Signal, ranges: readonly Interval[], precision: Precision): Float64Array {
  const { run } = kernels;
  const [fft, out] = [RealFft.of(kernels, signal.length, precision), kernels.buffer('sums', 16)];
  const lanes = precision === 32 ? kernels.floats(out, 4) : kernels.doubles(out, 2);
  const bins = Math.floor(signal.length / 2) + 1;
  const all = [...ranges, { start: 0, end: bins }];
  const sums = new Float64Array((signal.channelCount + 3) * all.length);
  for (let channel = 0; channel < signal.channelCount; channel += lanes.length) {
    const rows = Array.from(lanes, (_, lane) => rowAddress(signal, channel + lane));
    run[`centredLanes${precision}`](fft.input, ...rows, signal.length, 0);
    const spectrum = fft.transform(bins);
    all.forEach(({ start, end }, range) => {
      run[`sumMagnitudes${precision}`](out, spectrum + start * POINT_BYTES, end - start);
      lanes.forEach((sum, lane) => (sums[(channel + lane) * all.length + range] = start < end ? sum : NaN));
    });
  }
  return sums.subarray(0, signal.channelCount * all.length);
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
    const signal = window.read();
    const ranges = bandsAt(params.bands, window.rate).map((band) => binsOf(band, signal.length, window.rate));
    const pitch = ranges.length + 1;
    const quick = sumsOf(kernels, signal, ranges, 32);
    const isFaint = (sum: number, at: number): boolean => {
      const range = ranges[at % pitch];
      if (!range) return !Number.isFinite(sum);
      return (
        sum / (range.end - range.start) < (FAINTEST * quick[at - (at % pitch) + ranges.length]) / (signal.length / 2)
      );
    };
    const sums = quick.some(isFaint) ? sumsOf(kernels, signal, ranges, 64) : quick;
    return Float64Array.from({ length: signal.channelCount * ranges.length }, (_, at) => {
      const [channel, range] = [Math.floor(at / ranges.length), at % ranges.length];
      const mean = ranges[range].start === 0 ? kernels.run.mean(rowAddress(signal, channel), signal.length) : 0;
      return sums[channel * pitch + range] + Math.abs(mean) * signal.length;
    });
  },
};
