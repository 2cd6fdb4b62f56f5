import { SECOND } from '../../core/duration.js';
import { pairsOf } from '../../signal/correlations.js';
import { timeCorrelations } from '../eeg/correlationMatrices.js';
import { type Preprocessing, preprocessing } from '../eeg/preprocessing.js';
import type { EegKind } from '../FeatureKind.js';

/** The cross-channel correlation encoding of Shiao et al. (2017), and the time correlations of Acharya et al. (2025). */
export const correlation: EegKind<Preprocessing> = {
  name: 'correlation',
  description: "Pearson's correlation between each pair of channels.",
  version: 1,
  source: 'eeg',
  of: 'pair',
  parameters: preprocessing,
  defaultWindow: 20 * SECOND,

  measures: () => [{ name: 'correlation', statistic: 'correlation', category: 'time correlation' }],

  compute: (window, _spec, kernels) => pairsOf(timeCorrelations(kernels, window, 32), window.channelCount),
};
