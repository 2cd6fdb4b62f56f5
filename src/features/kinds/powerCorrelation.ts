import type { z } from 'zod';
import { MINUTE } from '../../core/duration.js';
import { pairsOf } from '../../signal/correlations.js';
import { bandsAt, namedBands } from '../eeg/bands.js';
import { POWER_FRAME, powerCorrelations } from '../eeg/correlationMatrices.js';
import { checkFramesFit } from '../eeg/frames.js';
import { preprocessing } from '../eeg/preprocessing.js';
import type { EegKind } from '../FeatureKind.js';

const parameters = preprocessing.extend({ bands: namedBands });

/** The power correlations of Acharya et al. (2025): how far two channels' band powers rise and fall together. */
export const powerCorrelation: EegKind<z.infer<typeof parameters>> = {
  name: 'power-correlation',
  description:
    "Pearson's correlation between two channels' log band powers in 1 s frames, each band centred and the bands laid end to end.",
  version: 1,
  source: 'eeg',
  of: 'pair',
  parameters,
  defaultWindow: 2 * MINUTE,

  check: (spec) => checkFramesFit(spec, POWER_FRAME, 2),

  measures: () => [{ name: 'power correlation', statistic: 'power correlation', category: 'power correlation' }],

  compute: (window, { params }, kernels) =>
    pairsOf(powerCorrelations(kernels, window, bandsAt(params.bands, window.rate)), window.channelCount),
};
