import { z } from 'zod';
import { MINUTE, SECOND } from '../../core/duration.js';
import type { Kernels } from '../../signal/Kernels.js';
import { joinMoments, type Moments, momentsOf } from '../../signal/moments.js';
import type { EegWindow } from '../eeg/EegWindow.js';
import { preprocessing } from '../eeg/preprocessing.js';
import { welch } from '../eeg/welch.js';
import type { EegKind } from '../FeatureKind.js';

const ENTROPY_FRAME = 2 * SECOND;

// Differences telescope, so their sums follow from the ends alone.
const spread = (squares: number, sum: number, count: number): number =>
  Math.sqrt(Math.max(0, squares / count - (sum / count) ** 2));
const sd = (m: Moments): number => Math.sqrt(m.second / m.count);
const stepSd = (m: Moments): number => spread(m.steps, m.tail[1] - m.head[0], m.count - 1);
const bendSd = (m: Moments): number => spread(m.bends, m.tail[1] - m.tail[0] - m.head[1] + m.head[0], m.count - 2);

const STATISTICS = {
  mean: { unit: 'uV', of: (m) => m.mean },
  sd: { unit: 'uV', of: sd },
  skewness: { of: (m) => m.third / m.count / sd(m) ** 3 },
  kurtosis: { of: (m) => m.fourth / m.count / sd(m) ** 4 - 3 },
  rms: { unit: 'uV', of: (m) => Math.hypot(m.mean, sd(m)) },
  'line-length': { unit: 'uV', of: (m) => m.lineLength },
  'zero-crossings': { of: (m) => m.crossings },
  'difference-sd': { unit: 'uV', of: stepSd },
  'second-difference-sd': { unit: 'uV', of: bendSd },
  mobility: { of: (m) => stepSd(m) / sd(m) },
  complexity: { of: (m) => (bendSd(m) * sd(m)) / stepSd(m) ** 2 },
  'spectral-entropy': { of: (_m, entropy) => entropy },
} satisfies Record<string, { unit?: string; of(moments: Moments, entropy: number): number }>;
const NAMES = Object.keys(STATISTICS) as (keyof typeof STATISTICS)[];

const parameters = preprocessing.extend({
  statistics: z
    .array(z.enum(NAMES))
    .min(1)
    .default(NAMES)
    .transform((chosen) => NAMES.filter((name) => chosen.includes(name)))
    .describe('Those to compute; they always come in this order.'),
});

/** The Shannon entropy of each channel's Welch spectrum, as a share of the most that its bins allow. */
function spectralEntropies(kernels: Kernels, window: EegWindow, frame: number): number[] {
  const spectra = welch(kernels, window, frame);
  const bins = spectra.length / window.channelCount;
  return Array.from({ length: window.channelCount }, (_, channel) => {
    let [total, weighted] = [0, 0];
    for (let at = channel * bins; at < (channel + 1) * bins; at++) {
      total += spectra[at];
      if (spectra[at] > 0) weighted += spectra[at] * Math.log(spectra[at]);
    }
    return (Math.log(total) - weighted / total) / Math.log(bins);
  });
}

/** The statistical features of Acharya et al. (2025), as population moments, with the parameters of Hjorth (1970). */
export const statistics: EegKind<z.infer<typeof parameters>> = {
  name: 'statistics',
  description:
    "Each channel's mean, SD, skewness, excess kurtosis, RMS, line length, zero crossings, SD of first and second differences, Hjorth mobility and complexity, and spectral entropy.",
  version: 1,
  source: 'eeg',
  of: 'channel',
  parameters,
  defaultWindow: 2 * MINUTE,

  measures: ({ params }) =>
    params.statistics.map((name) => {
      const { unit } = STATISTICS[name] as { unit?: string };
      return { name, statistic: name, unit, category: 'statistical' };
    }),

  compute(window, { window: length, params }, kernels) {
    const parts = window.sumsOfParts('moments', (part) => momentsOf(kernels, part.read()));
    const entropies = params.statistics.includes('spectral-entropy')
      ? spectralEntropies(kernels, window, Math.min(length, ENTROPY_FRAME))
      : [];
    return Float64Array.from(
      parts[0].flatMap((_, channel) => {
        const moments = parts.map((part) => part[channel]).reduce(joinMoments);
        return params.statistics.map((name) => STATISTICS[name].of(moments, entropies[channel]));
      }),
    );
  },
};
