import { Registry } from '../core/Registry.js';
import type { Method } from './Method.js';
import { baselineMethods } from './methods/baselines/index.js';
import { classicalMethods } from './methods/classical/index.js';
import { cohortMethods } from './methods/cohort/index.js';
import { daysAheadMethods } from './methods/days-ahead/index.js';
import { externalMethods } from './methods/external/index.js';
import { neuralMethods } from './methods/neural/index.js';

export const methods = new Registry<Method>('method', 'UNKNOWN_METHOD', [
  ...baselineMethods,
  ...classicalMethods,
  ...neuralMethods,
  ...daysAheadMethods,
  ...cohortMethods,
  ...externalMethods,
]);
