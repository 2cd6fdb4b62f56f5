import { z } from 'zod';
import { MINUTE, parseDuration, SECOND } from '../../core/duration.js';
import { ProdromeError } from '../../core/errors.js';
import type { FeatureSpec } from '../../core/featureTable.js';
import { rowAddress } from '../../signal/Kernels.js';
import { periodograms } from '../../signal/periodograms.js';
import { checkFramesFit, frameParameter, hertz } from '../eeg/frames.js';
import { preprocessing } from '../eeg/preprocessing.js';
import type { EegKind } from '../FeatureKind.js';

const MAINS_MARGIN = 3;
const MOST_CELLS = 1_000_000;

const parameters = preprocessing.extend({
  frame: frameParameter.default('1s').describe('The length of the Hann frames.'),
  shift: frameParameter.default('0.5s').describe('From one frame to the next.'),
  maxFrequency: z.number().positive().default(120).describe('No bin lies above it, in Hz.'),
  dropMains: z
    .number()
    .min(10)
    .nullable()
    .default(null)
    .describe('A mains frequency in Hz; bins within 3 Hz of it or of a harmonic are left out.'),
});
type Parameters = z.infer<typeof parameters>;

/** Bins are named as if the frame were exactly as long as asked, so that names agree between rates. */
function gridOf({ window, params }: FeatureSpec<Parameters>, rate: number) {
  const { dropMains, maxFrequency } = params;
  const [seconds, shift] = [parseDuration(params.frame) / SECOND, parseDuration(params.shift)];
  const length = Math.round(seconds * rate);
  const isMains = (frequency: number): boolean =>
    dropMains !== null &&
    Math.abs(frequency - Math.max(1, Math.round(frequency / dropMains)) * dropMains) <= MAINS_MARGIN;
  const highest = Math.floor(Math.min(length / 2, maxFrequency * seconds + 1e-9));
  const bins = Array.from({ length: highest }, (_, at) => at + 1).filter((bin) => !isMains(bin / seconds));
  const starts = Array.from({ length: Math.ceil(window / shift - 1e-9) }, (_, frame) => frame * shift);
  return { seconds, length, bins, starts };
}

/** The input of Payne et al. (2023) and Truong et al. (2018): log power density by channel, frequency and frame. */
export const spectrogram: EegKind<Parameters> = {
  name: 'spectrogram',
  description:
    "The log power density of each channel by frequency, then by frame. The window's end is padded with its mean to fill the last frames.",
  version: 1,
  source: 'eeg',
  of: 'channel',
  parameters,
  defaultWindow: MINUTE,

  check(spec) {
    const [frame, shift] = [spec.params.frame, spec.params.shift].map(parseDuration);
    checkFramesFit(spec, frame);
    if ((spec.window / shift) * (frame / SECOND) * Math.min(spec.params.maxFrequency, 5000) <= MOST_CELLS) return;
    throw new ProdromeError(
      'LIMIT_EXCEEDED',
      `A spectrogram may have ${MOST_CELLS} cells a channel. Shorten the window, lengthen "shift" or lower "maxFrequency".`,
      'spec',
    );
  },

  measures(spec, rate) {
    const { seconds, bins, starts } = gridOf(spec, rate);
    return bins.flatMap((bin) => {
      const [frequency, band] = [bin / seconds, hertz(bin / seconds)];
      const common = { band, frequency, statistic: 'log power density', unit: 'log10 uV^2/Hz', category: 'power' };
      return starts.map((start) => ({ name: `${band} at ${start / SECOND}s`, ...common }));
    });
  },

  compute(window, spec, kernels) {
    const { rate, channelCount, span } = window;
    const { length, bins, starts } = gridOf(spec, rate);
    const offsets = starts.map((start) => window.samplesBetween(span.start, span.start + start));
    const signal = window.read();
    const padded = kernels.signal('padded', channelCount, Math.max(signal.length, Number(offsets.at(-1)) + length));
    for (let channel = 0; channel < channelCount; channel++) {
      const from = rowAddress(signal, channel);
      const row = kernels.doubles(rowAddress(padded, channel), padded.length);
      row.set(kernels.doubles(from, signal.length));
      row.fill(kernels.run.mean(from, signal.length), signal.length);
    }

    const values = new Float32Array(channelCount * bins.length * offsets.length);
    if (bins.length === 0) return values;
    periodograms(
      kernels,
      padded,
      { offsets, length, rate, bins: Number(bins.at(-1)) + 1 },
      (channel, frame, density) => {
        const first = channel * bins.length * offsets.length + frame;
        for (let at = 0; at < bins.length; at++) {
          values[first + at * offsets.length] = Math.log(density[bins[at]]) * Math.LOG10E;
        }
      },
    );
    return values;
  },
};
