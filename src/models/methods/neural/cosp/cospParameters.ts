import { z } from 'zod';
import { MINUTE, parseDuration, SECOND } from '../../../../core/duration.js';
import { durationParameter } from '../../../../core/parameters.js';
import type { Protocol } from '../../../../evaluation/Protocol.js';
import { channelsParameter, dropoutRate, layerSize, learningRate, trainingParameters } from '../trainingParameters.js';
import type { WindowRequest } from '../windows/WindowLayout.js';

export const SEGMENT = 10 * SECOND;
export const PAPER_EXAMPLES = 18_000;
const LOW_PASS = 170;

export const cospParameters = z.object({
  channels: channelsParameter,
  filters: z.array(layerSize).length(4).default([32, 64, 128, 256]).describe('Kernels in each of the four blocks.'),
  units: layerSize.default(128).describe('Units in the dense layer.'),
  dropout: dropoutRate.default(0.5).describe('After the dense layer.'),
  ...trainingParameters({ epochs: 20, patience: 3, batchSize: 16, maxExamples: PAPER_EXAMPLES }),
  learningRate: learningRate
    .optional()
    .describe("Adam's step size. Default: 1e-5 for 18,000 segments, and more in proportion for fewer, up to 1e-3."),
  interictalSpan: durationParameter
    .default('2d')
    .describe('Interictal segments come from this long before preictal ones.'),
  smoothing: durationParameter
    .optional()
    .describe("The moving average's length; 0s for none. Default: the protocol's window."),
  segmentEvery: z
    .enum(['10s', '20s', '30s', '1m'])
    .optional()
    .describe('The spacing of the averaged segments. Default: 1m where the step is whole minutes, else 10s.'),
  limeSamples: z
    .number()
    .int()
    .min(0)
    .max(1_000_000)
    .default(2000)
    .describe('Perturbed segments for the LIME map; 0 for no map.'),
});

export type CospParams = z.infer<typeof cospParameters>;

export function coherenceRequest({ channels }: CospParams, sampleRate = Infinity): WindowRequest {
  const params = { lowPass: sampleRate > 2 * LOW_PASS ? LOW_PASS : null, dropout: 0.1 };
  return { kind: 'coherence', window: SEGMENT, hop: SEGMENT, channels, params };
}

/** Which segments a forecast averages: one each `spacing`, back through `length`. */
export function averagingOf(params: CospParams, { step, window }: Protocol): { spacing: number; length: number } {
  const spacing = params.segmentEvery ? parseDuration(params.segmentEvery) : step % MINUTE === 0 ? MINUTE : SEGMENT;
  return { spacing, length: Math.max(spacing, params.smoothing ? parseDuration(params.smoothing) : window) };
}
