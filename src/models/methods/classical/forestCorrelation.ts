import { z } from 'zod';
import { balancedWeights } from '../../learners/balancedWeights.js';
import { fitForest, type Forest, forestProbabilities } from '../../learners/forest.js';
import { acharya, acharyaRequests, acharyaShape } from './acharya.js';
import { vectorMethod } from './vectorMethod.js';

const parameters = z.object({
  ...acharyaShape,
  trees: z.int().min(1).max(5000).default(200).describe('The size of the forest.'),
  minLeaf: z.int().min(1).default(10).describe('The fewest training windows in a leaf.'),
  extraTrees: z.boolean().default(false).describe('Draw thresholds at random, and give every tree all the windows.'),
});

/** Acharya (2025), Table 2, model D. */
export const forestCorrelation = vectorMethod<z.infer<typeof parameters>, Forest>({
  ...acharya,
  name: 'forest-correlation',
  description:
    'A random forest on band power, the correlation between channels, eigenvalues and statistics (Acharya D).',
  version: 1,
  parameters,
  importanceMeasure: 'Mean decrease in Gini impurity',
  requests: (params, sampleRate) =>
    acharyaRequests(params, sampleRate, {
      'band-power': {},
      correlation: {},
      eigenvalues: {},
      statistics: { statistics: ['sd', 'kurtosis', 'line-length'] },
    }),
  score: forestProbabilities,

  learn(inputs, labels, { trees, minLeaf, extraTrees }, random) {
    const model = fitForest(inputs, labels, {
      trees,
      minLeaf,
      extraTrees,
      random,
      sampleWeights: balancedWeights(labels),
    });
    return { model, importance: model.importance };
  },
});
