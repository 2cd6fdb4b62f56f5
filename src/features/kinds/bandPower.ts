import { z } from 'zod';
import { MINUTE, parseDuration, SECOND } from '../../core/duration.js';
import { type Band, bandMeasures, bandsAt, binsOf, edges, isRising, namedBands } from '../eeg/bands.js';
import { frameParameter } from '../eeg/frames.js';
import { preprocessing } from '../eeg/preprocessing.js';
import { samplesIn } from '../eeg/Trace.js';
import { welch } from '../eeg/welch.js';
import type { EegKind } from '../FeatureKind.js';

const parameters = preprocessing.extend({
  bands: namedBands,
  bins: z
    .strictObject({ count: z.number().int().min(1).max(1000), ...edges })
    .refine(isRising, 'low must be below high')
    .nullable()
    .default(null)
    .describe('So many equal bands from low to high, in place of "bands".'),
  scale: z
    .enum(['absolute', 'relative', 'log'])
    .default('absolute')
    .describe("relative: as a share of the sum of the channel's bands. log: to base 10."),
  frame: frameParameter
    .default('2s')
    .describe('The length of the Hann frames, which overlap by half; at most the window.'),
});
type Parameters = z.infer<typeof parameters>;

const SCALES = { absolute: ['power', 'uV^2'], relative: ['relative power'], log: ['log power', 'log10 uV^2'] };

function bandsOf({ bands, bins }: Parameters, rate: number): Band[] {
  if (!bins) return bandsAt(bands, rate);
  const edge = (at: number): number => bins.low + ((bins.high - bins.low) * at) / bins.count;
  return bandsAt(
    Array.from({ length: bins.count }, (_, at) => ({ low: edge(at), high: edge(at + 1) })),
    rate,
  );
}

/** The power features of Acharya et al. (2025): Welch's power density, summed over a band's bins times their width. */
export const bandPower: EegKind<Parameters> = {
  name: 'band-power',
  description: "Each channel's power by Welch's method, in named bands or equal bins; absolute, relative or log.",
  version: 1,
  source: 'eeg',
  of: 'channel',
  parameters,
  defaultWindow: 2 * MINUTE,
  defaultHop: 10 * SECOND,

  measures({ params }, rate) {
    const [statistic, unit] = SCALES[params.scale];
    return bandMeasures(bandsOf(params, rate), statistic, unit);
  },

  compute(window, { window: length, params }, kernels) {
    const frame = Math.min(length, parseDuration(params.frame));
    const ranges = bandsOf(params, window.rate).map((band) => binsOf(band, samplesIn(frame, window.rate), window.rate));
    const powers = welch(kernels, window, frame, ranges);
    if (params.scale === 'log') return powers.map(Math.log10);
    for (let first = 0; params.scale === 'relative' && first < powers.length; first += ranges.length) {
      const channel = powers.subarray(first, first + ranges.length);
      const total = channel.reduce((sum, power) => sum + (power || 0), 0);
      channel.forEach((power, band) => (channel[band] = power / total));
    }
    return powers;
  },
};
