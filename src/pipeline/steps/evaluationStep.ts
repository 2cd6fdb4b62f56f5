import { digest } from '../../core/digest.js';
import { NotApplicable } from '../../core/errors.js';
import { type Forecasts, joinForecasts } from '../../evaluation/Forecasts.js';
import { Schedule } from '../../evaluation/Schedule.js';
import { type Metrics, scoreForecasts } from '../../evaluation/scoreForecasts.js';
import { foldsOf } from '../../evaluation/splits.js';
import { issueForecasts, type TrainedModel } from '../../models/training/TrainedModel.js';
import { readJson } from '../../store/readJson.js';
import { historyOf } from '../features/historyOf.js';
import { type Step, taskOf } from '../Task.js';
import { type Experiment, experimentVersion } from './Experiment.js';
import { modelStep } from './modelStep.js';

export interface EvaluationSummary {
  readonly metrics: Metrics;
  readonly testFrom: number;
  readonly modelKeys: readonly string[];
  readonly forecastsPath: string;
  /** Equal for evaluations that scored the same forecast times. */
  readonly timesDigest: string;
}

export const SCORING_VERSION = 1;

export const evaluationStep: Step<Experiment, EvaluationSummary> = {
  name: 'evaluation',
  version: (spec) => [SCORING_VERSION, experimentVersion(spec)],

  async compute(task, context) {
    const facts = await context.facts();
    const schedule = new Schedule(facts.timeline, task.spec.protocol);
    const times = schedule.scoredTimes();
    const folds = foldsOf(schedule, times);
    const history = historyOf(context, facts, Infinity);
    const modelKeys: string[] = [];
    const parts: Forecasts[] = [];
    for (const [fold, { test }] of folds.entries()) {
      const modelTask = taskOf(modelStep, task, { ...task.spec, training: { fold } });
      const { modelPath } = await context.ensure(modelTask, {
        progressRange: [fold / folds.length, (fold + 0.9) / folds.length],
      });
      const model = await readJson<TrainedModel>(context.store, modelPath);
      parts.push(
        await issueForecasts(
          model,
          history,
          schedule,
          times.filter((time) => time >= test.start && time < test.end),
        ),
      );
      modelKeys.push(modelTask.key);
      context.progress((fold + 1) / folds.length);
    }
    const forecasts = joinForecasts(parts);
    if (forecasts.issuedAt.length === 0) {
      throw new NotApplicable(`${task.spec.model.method} has no usable data at any forecast time of the test period.`);
    }
    return {
      metrics: scoreForecasts(forecasts, schedule),
      testFrom: folds[0].test.start,
      modelKeys,
      forecastsPath: await context.writeColumns('forecasts', forecasts),
      timesDigest: digest(Array.from(forecasts.issuedAt)),
    };
  },
};
