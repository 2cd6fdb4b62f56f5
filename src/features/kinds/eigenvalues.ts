import { z } from 'zod';
import { MINUTE } from '../../core/duration.js';
import { triangleIndex } from '../../signal/correlations.js';
import { symmetricEigenvalues } from '../../signal/symmetricEigenvalues.js';
import { bandsAt, namedBands } from '../eeg/bands.js';
import { POWER_FRAME, powerCorrelations, timeCorrelations } from '../eeg/correlationMatrices.js';
import { checkFramesFit } from '../eeg/frames.js';
import { preprocessing } from '../eeg/preprocessing.js';
import type { EegKind } from '../FeatureKind.js';

const MATRICES = ['time', 'power'] as const;
/** Below this an eigenvalue is rounding alone, as the last is under an average reference. */
const ROUNDING = 1e-12;

const parameters = preprocessing.extend({
  matrices: z
    .array(z.enum(MATRICES))
    .min(1)
    .default([...MATRICES])
    .transform((chosen) => MATRICES.filter((matrix) => chosen.includes(matrix)))
    .describe('The correlation matrices: of the samples, and of the band powers.'),
  bands: namedBands,
});

/** The eigenvalue features of Acharya et al. (2025). With channels that are not live, the last ranks are missing. */
export const eigenvalues: EegKind<z.infer<typeof parameters>> = {
  name: 'eigenvalues',
  description: 'The eigenvalues, largest first, of the time and the power correlation matrices of the live channels.',
  version: 1,
  source: 'eeg',
  of: { wholes: ({ params }) => params.matrices },
  parameters,
  defaultWindow: 2 * MINUTE,

  check(spec) {
    if (spec.params.matrices.includes('power')) checkFramesFit(spec, POWER_FRAME, 2);
  },

  measures: (_spec, _rate, channelCount) =>
    Array.from({ length: channelCount }, (_, rank) => {
      const name = `eigenvalue ${rank + 1}`;
      return { name, statistic: name, category: 'eigenvalue' };
    }),

  compute(window, { params }, kernels) {
    const channels = Array.from({ length: window.channelCount }, (_, channel) => channel);
    const values = new Float64Array(params.matrices.length * channels.length).fill(NaN);
    params.matrices.forEach((matrix, at) => {
      // Double precision: the smallest eigenvalues are differences of nearly equal correlations.
      const triangle =
        matrix === 'time'
          ? timeCorrelations(kernels, window, 64)
          : powerCorrelations(kernels, window, bandsAt(params.bands, window.rate));
      const defined = channels.filter((channel) => !Number.isNaN(triangle[triangleIndex(channel, channel)]));
      const found = symmetricEigenvalues(kernels, triangle, defined).map((value) => (value < ROUNDING ? 0 : value));
      values.set(found, at * channels.length);
    });
    return values;
  },
};
