import { canonicalJson } from '../../core/digest.js';
import { LocalClock } from '../../core/LocalClock.js';
import type { PatientRow } from '../../store/patients.js';
import { activePins } from '../../store/pins.js';
import type { Pipeline } from '../Pipeline.js';
import { Planner } from '../Planner.js';
import type { Experiment } from '../steps/Experiment.js';
import { modelStep } from '../steps/modelStep.js';
import { subjectOf, taskOf } from '../Task.js';
import { experimentOf, pinModel } from './pinModel.js';

/** Fits a method on all that is stored of a patient and pins it, unless it is pinned already. */
export async function pinMethod(
  pipeline: Pipeline,
  patient: PatientRow,
  { method, preset, actor }: { method: string; preset?: string; actor: string },
): Promise<void> {
  const { store } = pipeline;
  const experiment = await new Planner(store, null).experiment(patient, { method }, { preset });
  const identityOf = ({ model, protocol }: Experiment): string => canonicalJson([model, protocol]);
  if ((await activePins(store, patient.id)).some((pin) => identityOf(experimentOf(pin)) === identityOf(experiment)))
    return;
  const until = new LocalClock(patient.timeZone).floor(patient.dataEnd ?? 0, experiment.protocol.step);
  const task = taskOf(modelStep, subjectOf(patient), { ...experiment, training: { until } });
  const [model] = await pipeline.ask([task], { wait: Infinity, compute: true, requestedBy: actor });
  await pinModel(store, model, { actor });
}
