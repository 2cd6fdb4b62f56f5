import { z } from 'zod';

export interface TrainingParams {
  readonly epochs: number;
  readonly patience: number;
  readonly batchSize: number;
  readonly learningRate: number;
  readonly weightDecay: number;
  readonly maxExamples: number;
}

export const layerSize = z.number().int().min(1).max(4096);
export const dropoutRate = z.number().min(0).max(0.95);
export const learningRate = z.number().positive().max(1);

export const channelsParameter = z
  .array(z.string())
  .min(1)
  .refine((names) => new Set(names).size === names.length, 'expected each channel once')
  .optional()
  .describe('The EEG channels to use. Default: every usable one.');

/** The parameters of the training loop, with one method's defaults. */
export function trainingParameters(
  defaults: Pick<TrainingParams, 'epochs' | 'patience' | 'batchSize' | 'maxExamples'>,
): Record<keyof TrainingParams, z.ZodDefault<z.ZodNumber>> {
  const whole = (least: number, most: number): z.ZodNumber => z.number().int().min(least).max(most);
  return {
    epochs: whole(1, 10_000).default(defaults.epochs).describe('The most passes over the examples.'),
    patience: whole(1, 10_000)
      .default(defaults.patience)
      .describe('Stops after this many epochs with no better validation loss.'),
    batchSize: whole(4, 4096).default(defaults.batchSize).describe('Examples in a training step.'),
    learningRate: learningRate.default(0.001).describe("Adam's step size."),
    weightDecay: z.number().min(0).max(1).default(0).describe('Decoupled weight decay, as in AdamW.'),
    maxExamples: whole(8, 1_000_000)
      .default(defaults.maxExamples)
      .describe('The most training examples, half for each class.'),
  };
}
