import { modelCard } from '../steps/modelCard.js';
import type { ModelSummary, ModelTaskSpec } from '../steps/modelStep.js';
import type { StepContext, Task } from '../Task.js';
import { clipFolds } from './clipFolds.js';
import { ClipShelf } from './ClipShelf.js';
import { trainOnClips } from './trainOnClips.js';

/** The model step, for a fold of a patient's clips. */
export async function clipModel(task: Task<ModelTaskSpec>, context: StepContext, fold: number): Promise<ModelSummary> {
  const facts = await context.facts();
  const shelf = new ClipShelf(context, facts, task.spec);
  const folds = clipFolds(shelf.clips, task.spec.protocol.folds);
  const training = await trainOnClips(task, context, shelf, folds[fold].train);
  const { model, insights } = training;
  const card = modelCard(training, { fold: { cut: 0, test: [] }, simulated: facts.patient.simulated, donorCount: 0 });
  return {
    trainedUntil: null,
    threshold: model.threshold,
    moderateFrom: model.moderateFrom,
    baseRate: model.baseRate,
    donorIds: [],
    card: {
      ...card,
      data: { ...card.data, from: null, until: null },
      split: `Trained on the labelled clips outside fold ${fold + 1} of ${folds.length}. A sequence of clips is never divided.`,
      cautions: [
        // Clips cannot be shifted in time, so there is no test against chance to have failed.
        ...card.cautions.filter(({ code }) => code !== 'NOT_ABOVE_CHANCE'),
        {
          code: 'NOT_CAUSAL',
          message:
            'Clips have no clock, so later ones may have trained it. Its probabilities are for a mix of clips like this one, and are no risk.',
        },
      ],
    },
    modelPath: await context.writeJson('model', model),
    insightsPath: insights.length > 0 ? await context.writeJson('insights', insights) : null,
  };
}
