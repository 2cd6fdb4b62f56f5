import type { Fold } from '../../evaluation/splits.js';
import { type Training, trainModel } from '../../models/training/trainModel.js';
import { historyOf } from '../features/historyOf.js';
import type { StepContext, Task } from '../Task.js';
import { recordDonors } from './donors.js';
import type { Experiment } from './Experiment.js';
import { checkpointFolder, fitServices } from './fitServices.js';

/** Trains a fold's model with the pipeline's services. */
export async function trainInStep(
  task: Task<Experiment>,
  context: StepContext,
  { cut, test }: Fold,
  shuffle?: number,
): Promise<Training & { readonly donorIds: readonly string[] }> {
  const options = { heldOut: test.filter(({ start }) => start < cut), shuffle };
  const services = fitServices(task, context, cut, options);
  const history = historyOf(context, await context.facts(), cut);
  const training = await trainModel(task.spec.model, task.spec.protocol, history, services, options);
  await context.store.folder.remove(checkpointFolder(task));
  return { ...training, donorIds: recordDonors(context, task.spec, services.donorIds) };
}
