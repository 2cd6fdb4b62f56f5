import { NotApplicable } from '../../core/errors.js';
import { contains } from '../../core/intervals.js';
import { type Forecasts, joinForecasts } from '../../evaluation/Forecasts.js';
import { Schedule } from '../../evaluation/Schedule.js';
import { type Fold, foldsOf } from '../../evaluation/splits.js';
import { issueForecasts, type TrainedModel } from '../../models/training/TrainedModel.js';
import type { PatientFacts } from '../../store/loadFacts.js';
import { historyOf } from '../features/historyOf.js';
import type { StepContext } from '../Task.js';
import type { Experiment } from './Experiment.js';

/** An experiment's protocol laid over one patient. */
export interface FoldPlan {
  readonly schedule: Schedule;
  readonly times: Float64Array;
  readonly folds: readonly Fold[];
}

export function planFolds({ model, protocol }: Experiment, { timeline }: PatientFacts): FoldPlan {
  const schedule = new Schedule(timeline, protocol);
  const times = schedule.scoredTimes();
  return { schedule, times, folds: foldsOf(schedule, times, model.seed) };
}

/** The test forecasts, each fold's from the model that `modelOf` gives for it. */
export async function forecastFolds(
  { schedule, times, folds }: FoldPlan,
  context: StepContext,
  modelOf: (fold: number) => Promise<TrainedModel>,
): Promise<Forecasts> {
  const history = historyOf(context, await context.facts(), Infinity);
  const parts: Forecasts[] = [];
  for (const [fold, { test }] of folds.entries()) {
    const own = times.filter((time) => contains(test, time));
    parts.push(await issueForecasts(await modelOf(fold), history, schedule, own));
  }
  const forecasts = joinForecasts(parts);
  if (forecasts.issuedAt.length > 0) return forecasts;
  throw new NotApplicable('The method needs usable data at some forecast time of the test period, and has none.');
}
