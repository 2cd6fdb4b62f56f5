import { z } from 'zod';
import { isDuration, parseDuration, SECOND } from '../../../core/duration.js';
import type { FeatureRequest } from '../../../core/featureTable.js';
import { durationParameter, type Params } from '../../../core/parameters.js';

export const lengthParameter = durationParameter.refine(
  (text) => !isDuration(text) || parseDuration(text) >= SECOND,
  'expected at least 1s',
);

export interface WindowParams {
  readonly window: string;
  readonly hop: string;
  readonly channels?: readonly string[];
  readonly dropout: number;
}

export interface SamplingParams extends WindowParams {
  readonly interictalRatio: number;
  readonly maxWindows: number;
}

type Shape<P> = { [Name in keyof P]-?: z.ZodType<P[Name]> };

/** How the EEG is cut into windows. */
export function windowShape(window: string, hop: string): Shape<WindowParams> {
  return {
    window: lengthParameter.default(window).describe('The length of EEG behind one feature vector.'),
    hop: lengthParameter.default(hop).describe('The time between feature vectors.'),
    channels: z.array(z.string()).min(1).optional().describe('Default: every usable EEG channel.'),
    dropout: z.number().min(0).max(0.5).default(0.1).describe('The share of a window that may be missing.'),
  };
}

/** Which of the windows are learnt from. */
export function samplingShape(
  interictalRatio: number,
  maxWindows: number,
): Omit<Shape<SamplingParams>, keyof WindowParams> {
  return {
    interictalRatio: z
      .number()
      .min(1)
      .max(1000)
      .default(interictalRatio)
      .describe('The most interictal training windows for each preictal one.'),
    maxWindows: z.int().min(100).max(1_000_000).default(maxWindows).describe('The most training windows in all.'),
  };
}

export function costParameter(c: number): z.ZodType<number> {
  return z.number().min(1e-9).max(1e9).default(c).describe('The inverse strength of the L2 penalty.');
}

export function requestFor(
  kind: string,
  { window, hop, channels, dropout }: WindowParams,
  params: Params = {},
): FeatureRequest {
  return { kind, window: parseDuration(window), hop: parseDuration(hop), channels, params: { dropout, ...params } };
}
