import { z } from 'zod';
import type { Method } from '../../Method.js';
import { type Dataset, datasetOf } from '../../neural/Dataset.js';
import { backendNote } from '../../neural/loadRuntime.js';
import { runNetwork } from '../../neural/runNetwork.js';
import type { Network, Weights } from '../../neural/Scope.js';
import { trainNetwork } from '../../neural/trainNetwork.js';
import { feng, INPUT_DEPARTURES } from './feng.js';
import {
  type LookBack,
  lookBackParameters,
  prepareLookBack,
  scoresAtAllTimes,
  type Windows,
  windowsAt,
} from './LookBack.js';

export const trainingParameters = lookBackParameters.extend({
  epochs: z.int().min(1).max(1000).default(30).describe('The most passes over the training data.'),
  patience: z.int().min(1).default(5).describe('It stops after this many epochs with no gain on validation.'),
  batchSize: z.int().min(2).max(4096).default(64).describe('Examples in one step.'),
  learningRate: z.number().positive().max(1).default(0.003).describe("Adam's."),
  weightDecay: z.number().min(0).max(1).default(0.0001).describe('Decoupled, as in AdamW.'),
});
export const dropoutParameter = z
  .number()
  .min(0)
  .max(0.9)
  .default(0.2)
  .describe('The share of units dropped in training.');

export interface NetworkDesign<P> {
  readonly name: string;
  readonly description: string;
  readonly parameters: z.ZodType<P>;
  readonly departures: readonly string[];
  /** From [batch, channels, lookBack] to a logit. */
  network(params: P): Network;
}

const TRAINING_DEPARTURES = [
  'Batches hold 64 examples, not 2048, which for a year of data would be one step an epoch.',
  'Early stopping follows the class-weighted validation loss, not validation ROC AUC.',
];

function datasetFrom({ inputs }: Windows, { channels }: LookBack): Dataset {
  return datasetOf({
    shape: [inputs.rowCount, channels.length, inputs.columnCount / channels.length],
    values: inputs.values,
  });
}

/** A network on the look-back, trained on cross-entropy with the classes weighted alike (Feng 2025, equation 9). */
export function networkMethod<P extends z.infer<typeof trainingParameters>>(
  design: NetworkDesign<P>,
): Method<P, { lookBack: LookBack; weights: Weights }> {
  const { name, description, parameters } = design;
  return {
    ...feng,
    name,
    description,
    parameters,
    version: 1,
    departures: [...INPUT_DEPARTURES, ...TRAINING_DEPARTURES, ...design.departures],

    async fit(input) {
      const { params, random, services } = input;
      const { epochs, patience, batchSize, learningRate, weightDecay } = params;
      const { lookBack, ...parts } = await prepareLookBack(name, input);
      const [train, validation] = [parts.train, parts.validation].map((part) => ({
        data: datasetFrom(part, lookBack),
        targets: part.labels,
      }));
      const { weights, bestEpoch } = await trainNetwork({
        ...{ epochs, patience, batchSize, learningRate, weightDecay },
        name,
        network: design.network(params),
        train,
        validation,
        balance: 'weights',
        random,
        services,
      });
      return { state: { lookBack, weights }, tuned: { bestEpoch }, notes: [await backendNote()] };
    },

    async predict({ lookBack, weights }, input) {
      const windows = await windowsAt(lookBack, input, input.times);
      const logits = await runNetwork(design.network(input.params), weights, datasetFrom(windows, lookBack));
      return scoresAtAllTimes(windows, logits, input.times.length);
    },
  };
}
