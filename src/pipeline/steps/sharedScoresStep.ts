import { filterForecasts, type Forecasts } from '../../evaluation/Forecasts.js';
import { Schedule } from '../../evaluation/Schedule.js';
import { type Metrics, scoreForecasts } from '../../evaluation/scoreForecasts.js';
import { type Step, taskOf } from '../Task.js';
import { evaluationStep } from './evaluationStep.js';
import type { Experiment } from './Experiment.js';
import { readForecasts } from './storedForecasts.js';

/** One patient's evaluations, scored again on the forecast times that all of them have. */
export const sharedScoresStep: Step<readonly Experiment[], Metrics[]> = {
  name: 'shared-scores',
  version: (experiments) => experiments.map((experiment) => evaluationStep.version(experiment)),

  async compute(task, context) {
    const all: Forecasts[] = [];
    for (const experiment of task.spec) {
      const { forecastsPath } = await context.ensure(taskOf(evaluationStep, task, experiment));
      all.push(await readForecasts(context.store, forecastsPath));
    }
    const timeSets = all.map((forecasts) => new Set(forecasts.issuedAt));
    const schedule = new Schedule((await context.facts()).timeline, task.spec[0].protocol);
    return all.map((forecasts) =>
      scoreForecasts(
        filterForecasts(forecasts, (index) => timeSets.every((times) => times.has(forecasts.issuedAt[index]))),
        schedule,
      ),
    );
  },
};
