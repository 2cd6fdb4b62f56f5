import { z } from 'zod';
import { SECOND } from '../../core/duration.js';
import type { FeatureSpec } from '../../core/featureTable.js';

/** How far before a window its filters may look. */
export const LEAD_IN = 5 * SECOND;

/** Resampling from or to a lower rate would need more than that. */
export const SLOWEST_RESAMPLED = 10;

/** The parameters that every kind of EEG feature has, in the order they are applied. None looks past a window's end. */
export const preprocessing = z.object({
  dropout: z
    .number()
    .min(0)
    .max(0.9)
    .default(0)
    .describe("The share of a channel's window that may be missing; it is filled with the median of the rest."),
  resample: z
    .number()
    .min(SLOWEST_RESAMPLED)
    .max(10_000)
    .nullable()
    .default(null)
    .describe('A sample rate in Hz to change to, through an anti-aliasing filter.'),
  reference: z
    .union([z.enum(['none', 'average', 'bipolar']), z.array(z.tuple([z.string(), z.string()])).min(1)])
    .default('none')
    .describe(
      'average: less the mean of the live channels. bipolar: each contact less the next of its electrode, as LA1-LA2. Or a list of [channel, its reference].',
    ),
  notch: z.number().min(10).nullable().default(null).describe('A mains frequency in Hz to remove, with its harmonics.'),
  lowPass: z.number().min(5).nullable().default(null).describe('The cut-off in Hz of an FIR low-pass filter.'),
});

export type Preprocessing = z.infer<typeof preprocessing>;

export function preprocessingOf(spec: FeatureSpec): Preprocessing {
  return spec.params as Preprocessing;
}
