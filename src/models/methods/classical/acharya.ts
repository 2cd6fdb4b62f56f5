import { z } from 'zod';
import type { FeatureRequest } from '../../../core/featureTable.js';
import type { Params } from '../../../core/parameters.js';
import { requestFor, samplingShape, windowShape, type WindowParams } from './eegParameters.js';

/** What Acharya's baselines A to D have in common. */
export const acharya = {
  citation:
    'Acharya, Conrad, Davis and Nozari (2025). Multiscale predictive modeling robustly improves the accuracy of pseudo-prospective seizure forecasting in drug-resistant epilepsy.',
  defaultProtocol: 'acharya-2025',
  departures: [
    'Training windows are 10 s apart, where the paper has 50 ms.',
    'The paper gives no settings for its classifiers; the defaults are ours.',
  ],
};

export const acharyaShape = {
  ...windowShape('2m', '10s'),
  ...samplingShape(4, 12_000),
  resample: z
    .number()
    .min(16)
    .nullable()
    .default(200)
    .describe('Faster EEG is brought down to this rate, in Hz. Null: never.'),
};

/** Requests of the given kinds and parameters, at the paper's rate. */
export function acharyaRequests(
  params: WindowParams & { readonly resample: number | null },
  sampleRate: number,
  kinds: Readonly<Record<string, Params>>,
): FeatureRequest[] {
  const resample = params.resample !== null && sampleRate > params.resample ? params.resample : null;
  return Object.entries(kinds).map(([kind, own]) => requestFor(kind, params, { resample, ...own }));
}
