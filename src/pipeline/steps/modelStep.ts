import { Schedule } from '../../evaluation/Schedule.js';
import { foldsOf } from '../../evaluation/splits.js';
import { type TrainingReport, trainModel } from '../../models/training/trainModel.js';
import { historyOf } from '../features/historyOf.js';
import type { Step } from '../Task.js';
import { type Experiment, experimentVersion } from './Experiment.js';
import { checkpointFolder, fitServices } from './fitServices.js';

export interface ModelTaskSpec extends Experiment {
  /** A fold of the protocol, or all that was known at an instant. */
  readonly training: { readonly fold: number } | { readonly until: number };
}

export interface ModelSummary extends TrainingReport {
  readonly trainedUntil: number;
  readonly threshold: number | null;
  readonly moderateFrom: number;
  readonly baseRate: number;
  /** A TrainedModel. */
  readonly modelPath: string;
  readonly insightsPath: string | null;
}

export const modelStep: Step<ModelTaskSpec, ModelSummary> = {
  name: 'model',
  version: experimentVersion,

  async compute(task, context) {
    const { model: spec, protocol, training } = task.spec;
    const facts = await context.facts();
    const schedule = new Schedule(facts.timeline, protocol);
    const cut = 'until' in training ? training.until : foldsOf(schedule, schedule.scoredTimes())[training.fold].cut;
    const { model, report, insights } = await trainModel(
      spec,
      protocol,
      historyOf(context, facts, cut),
      fitServices(task, context, cut),
    );
    const modelPath = await context.writeJson('model', model);
    const insightsPath = insights.length > 0 ? await context.writeJson('insights', insights) : null;
    await context.store.folder.remove(checkpointFolder(task));
    const { trainedUntil, threshold, moderateFrom, baseRate } = model;
    return { ...report, trainedUntil, threshold, moderateFrom, baseRate, modelPath, insightsPath };
  },
};
