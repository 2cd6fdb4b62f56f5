import { z } from 'zod';
import { MINUTE } from '../../../../core/duration.js';
import { channelsParameter, dropoutRate, layerSize, trainingParameters } from '../trainingParameters.js';
import type { WindowRequest } from '../windows/WindowLayout.js';
import type { Scale } from './scales.js';

export const cnnParameters = z.strictObject({
  channels: channelsParameter,
  filters: z.array(layerSize).length(2).default([16, 32]).describe('Kernels in each of the two convolutions.'),
  units: layerSize.default(16).describe('Units in the dense layer.'),
  ...trainingParameters({ epochs: 20, patience: 3, batchSize: 16, maxExamples: 2000 }),
});

export const cnnStageParameter = cnnParameters.prefault({}).describe('The parameters of the payne-cnn stage.');

const lstmShape = {
  units: layerSize,
  recurrentDropout: dropoutRate.default(0.25).describe('Of the state that the gates see.'),
  noise: z
    .number()
    .min(0)
    .max(1)
    .default(0.05)
    .describe('In training, each input is scaled by up to this share either way.'),
  ...trainingParameters({ epochs: 30, patience: 4, batchSize: 32, maxExamples: 4000 }),
};

export function lstmParameters({
  units,
}: Scale): z.ZodObject<Omit<typeof lstmShape, 'units'> & { units: z.ZodDefault<z.ZodNumber> }, z.core.$strict> {
  return z.strictObject({ ...lstmShape, units: layerSize.default(units).describe('Units in the LSTM.') });
}

export const denseParameters = z.object({
  units: layerSize.default(32).describe('Units in the dense layer.'),
  dropout: dropoutRate.default(0.5).describe('After the dense layer.'),
  ...trainingParameters({ epochs: 100, patience: 10, batchSize: 32, maxExamples: 8000 }),
});

export type CnnParams = z.infer<typeof cnnParameters>;
export type LstmParams = z.infer<ReturnType<typeof lstmParameters>>;
export type DenseParams = z.infer<typeof denseParameters>;

export function minuteRequest({ channels }: Pick<CnnParams, 'channels'> = {}): WindowRequest {
  return { kind: 'spectrogram', window: MINUTE, hop: MINUTE, channels, params: {} };
}
