import type { Params } from '../../../core/parameters.js';
import type { Fitted } from '../../Method.js';
import type { TrainingParams } from './trainingParameters.js';

// A fit tunes the epochs of each of its networks, by name. A refit has no validation to stop by, and reuses them.

function bestEpochsIn(tuned: Params | null | undefined): Partial<Record<string, number>> {
  return tuned?.bestEpochs ?? {};
}

export function epochsFor(name: string, { epochs }: TrainingParams, tuned: Params | null): number {
  return bestEpochsIn(tuned)[name] ?? epochs;
}

export function tunedByStages(...stages: readonly Pick<Fitted<unknown>, 'tuned'>[]): Params {
  return { bestEpochs: Object.assign({}, ...stages.map(({ tuned }) => bestEpochsIn(tuned))) as Params };
}
