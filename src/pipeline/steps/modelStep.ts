import type { Levels } from '../../models/training/TrainedModel.js';
import { clipModel } from '../clips/clipModel.js';
import { usesClips } from '../clips/usesClips.js';
import type { Step } from '../Task.js';
import { type Experiment, experimentVersion } from './Experiment.js';
import { planFolds } from './forecastFolds.js';
import { type ModelCard, modelCard } from './modelCard.js';
import { trainInStep } from './trainInStep.js';

export interface ModelTaskSpec extends Experiment {
  /** A fold of the protocol, or all that was known at an instant. */
  readonly training: { readonly fold: number } | { readonly until: number };
}

export interface ModelSummary extends Levels {
  /** Null for clips. */
  readonly trainedUntil: number | null;
  readonly card: ModelCard;
  readonly donorIds: readonly string[];
  /** A TrainedModel. */
  readonly modelPath: string;
  readonly insightsPath: string | null;
}

export const modelStep: Step<ModelTaskSpec, ModelSummary> = {
  name: 'model',
  version: experimentVersion,

  async compute(task, context) {
    const facts = await context.facts();
    const { model: spec, training: choice } = task.spec;
    if ('fold' in choice && usesClips(facts.patient, spec)) return clipModel(task, context, choice.fold);
    const fold = 'until' in choice ? { cut: choice.until, test: [] } : planFolds(task.spec, facts).folds[choice.fold];
    const training = await trainInStep(task, context, fold);
    const { model, insights, donorIds } = training;
    const { trainedUntil, threshold, moderateFrom, baseRate } = model;
    return {
      trainedUntil,
      threshold,
      moderateFrom,
      baseRate,
      card: modelCard(training, { fold, simulated: facts.patient.simulated, donorCount: donorIds.length }),
      donorIds,
      modelPath: await context.writeJson('model', model),
      insightsPath: insights.length > 0 ? await context.writeJson('insights', insights) : null,
    };
  },
};
