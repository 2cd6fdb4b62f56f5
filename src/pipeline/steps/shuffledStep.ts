import { type Metrics, scoreForecasts } from '../../evaluation/scoreForecasts.js';
import type { Step } from '../Task.js';
import { evaluationStep } from './evaluationStep.js';
import type { Experiment } from './Experiment.js';
import { forecastFolds, planFolds } from './forecastFolds.js';
import { trainInStep } from './trainInStep.js';

/** An evaluation whose models learnt shuffled labels. It keeps its metrics alone, so no such model can be taken for a real one. */
export const shuffledStep: Step<Experiment & { readonly shuffle: number }, Metrics> = {
  name: 'shuffled-labels',
  version: evaluationStep.version,

  async compute(task, context) {
    const plan = planFolds(task.spec, await context.facts());
    const modelOf = async (fold: number) =>
      (await trainInStep(task, context, plan.folds[fold], task.spec.shuffle)).model;
    return scoreForecasts(await forecastFolds(plan, context, modelOf), plan.schedule);
  },
};
