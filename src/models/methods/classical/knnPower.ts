import { z } from 'zod';
import { type Matrix, takeRows } from '../../../core/Matrix.js';
import type { Random } from '../../../core/Random.js';
import { mean } from '../../../core/summaries.js';
import { balancedWeights } from '../../learners/balancedWeights.js';
import { nearestNeighbours, neighbourMeans } from '../../learners/nearestNeighbours.js';
import { separation } from '../../learners/separation.js';
import { acharya, acharyaRequests, acharyaShape } from './acharya.js';
import { vectorMethod } from './vectorMethod.js';

const parameters = z.object({
  ...acharyaShape,
  neighbours: z
    .int()
    .min(1)
    .max(1000)
    .default(60)
    .describe('Windows overlap, so a dozen neighbours can be one stretch of EEG.'),
  bestFeatures: z.int().min(1).nullable().default(16).describe('How many features to keep. Null: all.'),
  weighted: z.boolean().default(true).describe('Stretch each feature by how well it separates the training classes.'),
});

interface Neighbours {
  readonly inputs: Matrix;
  readonly labels: Uint8Array;
  readonly k: number;
}

interface Stretched extends Neighbours {
  readonly factors: Float64Array;
}

const RUN = 30;
const MOST_QUERIES = 400;
const MOST_STRETCH = 10;

function stretch(inputs: Matrix, factors: Float64Array): Matrix {
  return { ...inputs, values: inputs.values.map((value, at) => value * factors[at % inputs.columnCount]) };
}

function preictalShare({ inputs, labels, k }: Neighbours, queries: Matrix): Float64Array {
  // With more neighbours than half the windows, every query would get much the same ones.
  const count = Math.min(k, Math.ceil(labels.length / 2));
  return neighbourMeans(nearestNeighbours(inputs, queries, count), count, labels);
}

/** The drop in balanced accuracy when a column is shuffled. Alternate runs of windows are asked about and looked up. */
function permutationImportance({ inputs, labels, k }: Neighbours, random: Random): Float64Array {
  const run = Math.min(RUN, Math.ceil(labels.length / 8));
  const [known, others] = [0, 1].map((side) =>
    Array.from(labels.keys()).filter((row) => Math.floor(row / run) % 2 === side),
  );
  const asked = random.shuffle(others).slice(0, MOST_QUERIES);
  const half = { inputs: takeRows(inputs, known), labels: Uint8Array.from(known, (row) => labels[row]), k };
  const [weights, prevalence] = [balancedWeights(asked.map((row) => labels[row])), mean(half.labels)];
  const accuracyOn = (queries: Matrix): number =>
    mean(
      preictalShare(half, queries).map(
        (share, at) => weights[at] * Number(Number(share > prevalence) === labels[asked[at]]),
      ),
    );
  const intact = accuracyOn(takeRows(inputs, asked));
  const { columnCount, values } = inputs;
  return Float64Array.from({ length: columnCount }, (_, column) => {
    const queries = takeRows(inputs, asked);
    random
      .shuffle([...asked])
      .forEach((row, at) => (queries.values[at * columnCount + column] = values[row * columnCount + column]));
    return intact - accuracyOn(queries);
  });
}

/** Acharya (2025), Table 2, model A. */
export const knnPower = vectorMethod<z.infer<typeof parameters>, Stretched>({
  ...acharya,
  name: 'knn-power',
  description: 'Nearest neighbours on band power, line length and the mean of each channel (Acharya A).',
  version: 1,
  parameters,
  departures: [
    ...acharya.departures,
    'It keeps the 16 features that best separate the training classes, each weighted by how well, since every feature adds to a distance whether or not it tells anything.',
  ],
  importanceMeasure: 'Drop in balanced accuracy when the feature is shuffled',
  requests: (params, sampleRate) =>
    acharyaRequests(params, sampleRate, { 'band-power': {}, statistics: { statistics: ['mean', 'line-length'] } }),
  score: (model, inputs) => preictalShare(model, stretch(inputs, model.factors)),

  learn(inputs, labels, { neighbours, weighted }, random) {
    const factors = separation(inputs, labels).map((value) => (weighted ? Math.min(value, MOST_STRETCH) : 1));
    const model = { inputs: stretch(inputs, factors), labels, k: neighbours, factors };
    return { model, importance: permutationImportance(model, random) };
  },
});
