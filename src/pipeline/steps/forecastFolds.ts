import { NotApplicable } from '../../core/errors.js';
import { contains, type Interval, union } from '../../core/intervals.js';
import { type Forecasts, joinForecasts } from '../../evaluation/Forecasts.js';
import { Schedule } from '../../evaluation/Schedule.js';
import { type Fold, foldsOf } from '../../evaluation/splits.js';
import { issueForecasts, type TrainedModel } from '../../models/training/TrainedModel.js';
import { historyOf } from '../features/historyOf.js';
import type { StepContext } from '../Task.js';
import type { Experiment } from './Experiment.js';

/** The test forecasts of an experiment, each fold's from the model that `modelOf` gives for it. */
export async function forecastFolds(
  { model, protocol }: Experiment,
  context: StepContext,
  modelOf: (fold: Fold, index: number, foldCount: number) => Promise<TrainedModel>,
): Promise<{ forecasts: Forecasts; schedule: Schedule; tested: Interval[] }> {
  const facts = await context.facts();
  const schedule = new Schedule(facts.timeline, protocol);
  const times = schedule.scoredTimes();
  const folds = foldsOf(schedule, times, model.seed);
  const history = historyOf(context, facts, Infinity);
  const parts: Forecasts[] = [];
  for (const [index, fold] of folds.entries()) {
    const own = times.filter((time) => contains(fold.test, time));
    parts.push(await issueForecasts(await modelOf(fold, index, folds.length), history, schedule, own));
    context.progress((index + 1) / folds.length);
  }
  const forecasts = joinForecasts(parts);
  if (forecasts.issuedAt.length === 0) {
    throw new NotApplicable(`${model.method} has no usable data at any forecast time of the test period.`);
  }
  const tested = union(folds.flatMap(({ test }) => test));
  return { forecasts, schedule, tested };
}
