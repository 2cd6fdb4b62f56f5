import { digest } from '../../core/digest.js';
import { NotApplicable } from '../../core/errors.js';
import { mean } from '../../core/summaries.js';
import { calibrate } from '../../models/training/calibration.js';
import type { TrainedModel } from '../../models/training/TrainedModel.js';
import { readJson } from '../../store/readJson.js';
import type { EvaluationDetails, EvaluationSummary } from '../steps/evaluationStep.js';
import type { Experiment } from '../steps/Experiment.js';
import { modelStep } from '../steps/modelStep.js';
import { type StepContext, type Task, taskOf } from '../Task.js';
import { clipFolds } from './clipFolds.js';
import { clipMetrics, type ClipScore, clipScore } from './clipMetrics.js';
import { ClipShelf } from './ClipShelf.js';

export interface ClipDetails extends EvaluationDetails {
  readonly clips?: readonly ClipScore[];
}

/** The evaluation step, for clips: each labelled one is scored by a model that never saw its sequence. */
export async function clipEvaluation(task: Task<Experiment>, context: StepContext): Promise<EvaluationSummary> {
  const shelf = new ClipShelf(context, await context.facts(), task.spec);
  const folds = clipFolds(shelf.clips, task.spec.protocol.folds);
  const tasks = folds.map((_, fold) => taskOf(modelStep, task, { ...task.spec, training: { fold } }));
  const unlabelled = shelf.clips.filter(({ preictal }) => preictal === null);
  const scores: ClipScore[] = [];
  const opinions: ClipScore[][] = [];
  const models = await context.ensureAll(tasks, { progressRange: [0, 0.9] });
  for (const [fold, { test }] of folds.entries()) {
    const model = await readJson<TrainedModel>(context.store, models[fold].modelPath);
    const scored = async (clips: typeof test): Promise<ClipScore[]> =>
      Array.from(calibrate(await shelf.score(model.state, clips), model.calibration), (value, at) =>
        clipScore(clips[at], value, model, fold),
      );
    scores.push(...(await scored(test)));
    opinions.push(await scored(unlabelled));
  }
  const { metrics, curves } = clipMetrics(scores, task.spec.protocol);
  if (metrics.forecastCount === 0)
    throw new NotApplicable(`${shelf.method.name} needs a usable window in a held-out clip, and found none.`);
  const agreed = unlabelled.map((_, at): ClipScore => {
    const given = opinions.map((all) => all[at]).filter(({ probability }) => probability !== null);
    const meanOf = (field: 'probability' | 'warning'): number => mean(given.map((score) => Number(score[field])));
    return {
      ...opinions[0][at],
      fold: null,
      ...(given.length > 0 && { probability: meanOf('probability'), warning: meanOf('warning') > 0.5 }),
    };
  });
  const details: ClipDetails = { curves, validation: models[0].card.validation, clips: [...scores, ...agreed] };
  return {
    metrics,
    testFrom: null,
    forecastsPath: null,
    modelKeys: tasks.map(({ key }) => key),
    detailsPath: await context.writeJson('details', details),
    timesDigest: digest(scores.filter(({ probability }) => probability !== null).map(({ recordingId }) => recordingId)),
  };
}
