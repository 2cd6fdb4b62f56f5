import { SECOND } from '../../core/duration.js';
import { fastLength } from '../../signal/complexFft.js';
import { rowAddress } from '../../signal/Kernels.js';
import { RealFft } from '../../signal/RealFft.js';
import { type Preprocessing, preprocessing } from '../eeg/preprocessing.js';
import type { EegKind } from '../FeatureKind.js';

/** The lag at which an autocovariance first falls to half its peak, between samples. */
function halfHeightLag(covarianceAt: (lag: number) => number, lags: number): number {
  const half = covarianceAt(0) / 2;
  for (let lag = 1; lag < lags; lag++) {
    const here = covarianceAt(lag);
    if (here <= half) return lag - (half - here) / (covarianceAt(lag - 1) - here);
  }
  return NaN;
}

/** The markers of critical slowing of Maturana et al. (2020). The autocovariance is the transform of the power spectrum. */
export const criticalSlowing: EegKind<Preprocessing> = {
  name: 'critical-slowing',
  description: "Each channel's variance, and the full width of its autocorrelation at half height.",
  version: 1,
  source: 'eeg',
  of: 'channel',
  parameters: preprocessing,
  defaultWindow: 20 * SECOND,

  measures: () => [
    { name: 'variance', statistic: 'variance', unit: 'uV^2', category: 'statistical' },
    { name: 'autocorrelation-width', statistic: 'autocorrelation-width', unit: 'ms', category: 'statistical' },
  ],

  compute(window, _spec, kernels) {
    const { channelCount, length, rate } = window;
    const signal = window.read();
    // Twice as long, so that no lag wraps round.
    const size = fastLength(2 * length);
    const [fft, bins] = [RealFft.of(kernels, size), size / 2 + 1];
    const rows = kernels.buffer('densities', 16 * bins);
    const [power, lanes] = [kernels.doubles(rows, 2 * bins), kernels.doubles(fft.input, 2 * size)];
    const values = new Float64Array(2 * (channelCount + 1));
    for (let channel = 0; channel < channelCount; channel += 2) {
      kernels.run.centredLanes64(fft.input, rowAddress(signal, channel), rowAddress(signal, channel + 1), length, 0);
      lanes.fill(0, 2 * length);
      power.fill(0);
      kernels.run.addPower(rows, rows + 8 * bins, fft.transform(), bins, 1 / (size * length));
      for (let bin = 0; bin < size; bin++) {
        const mirrored = Math.min(bin, size - bin);
        lanes[2 * bin] = power[mirrored];
        lanes[2 * bin + 1] = power[bins + mirrored];
      }
      const points = kernels.doubles(fft.transform(), 4 * length);
      for (const lane of [0, 1]) {
        const lag = halfHeightLag((at) => points[4 * at + lane], length);
        values.set([points[lane], (2 * lag * SECOND) / rate], 2 * (channel + lane));
      }
    }
    return values.subarray(0, 2 * channelCount);
  },
};
