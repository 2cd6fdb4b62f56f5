import { randomUUID } from 'node:crypto';
import { digest } from '../../core/digest.js';
import { SECOND } from '../../core/duration.js';
import { ProdromeError } from '../../core/errors.js';
import { LocalClock } from '../../core/LocalClock.js';
import { featureKinds } from '../../features/featureKinds.js';
import { methodOf } from '../../models/ModelSpec.js';
import type { PinRow } from '../../store/pins.js';
import type { Store } from '../../store/Store.js';
import type { Outcome } from '../Outcome.js';
import { evaluationStep, type EvaluationSummary } from '../steps/evaluationStep.js';
import { type Experiment, isCausal } from '../steps/Experiment.js';
import { modelStep, type ModelSummary, type ModelTaskSpec } from '../steps/modelStep.js';
import { type Task, taskOf } from '../Task.js';

const LEAST_GRACE = 30 * SECOND;

export function experimentOf(pin: PinRow): Experiment {
  return JSON.parse(pin.experiment) as Experiment;
}

/** Of all that turns a stored model into a forecast. */
export function forecastingVersion({ model, protocol }: Experiment): string {
  const method = methodOf(model);
  return digest([
    method.version,
    method.features(model.params, protocol).map(({ kind }) => featureKinds.get(kind).version),
  ]);
}

/** The evaluation of a model's method on the facts that it was fitted on. */
export function evaluationBehind(task: Task<Experiment>): Task<Experiment, EvaluationSummary> {
  const { model, protocol, donors } = task.spec;
  return taskOf(evaluationStep, task, { model, protocol, donors });
}

/** Has a stored model issue its patient's forecasts from the end of their data on. Pinning it again changes nothing. */
export async function pinModel(
  store: Store,
  { task, summary, reason }: Outcome<ModelTaskSpec, ModelSummary>,
  { actor, grace }: { actor: string; grace?: number | null },
): Promise<PinRow> {
  const { model, protocol, donors } = task.spec;
  const refuse = (why: string): ProdromeError =>
    new ProdromeError('NOT_APPLICABLE', `This model cannot be pinned. ${why}`, 'model');
  if (!summary) throw refuse(reason ?? 'It is not fitted yet.');
  const { trainedUntil } = summary;
  if (trainedUntil === null) throw refuse('It was fitted on clips, which have no clock.');
  if (!isCausal(protocol)) throw refuse('Its protocol lets later data into training. Use a causal one.');
  if (task.key !== taskOf(modelStep, task, task.spec).key)
    throw refuse('It was fitted by another version of its method. Fit it anew.');

  return store.db.$transaction(async (db) => {
    const { count } = await db.artifact.updateMany({ where: { key: task.key }, data: { pinned: true } });
    if (count === 0) throw refuse('It has just been pruned. Fit it anew.');
    await db.artifact.updateMany({ where: { key: evaluationBehind(task).key }, data: { pinned: true } });
    const active = await db.pin.findFirst({ where: { modelKey: task.key, endedAt: null } });
    if (active) return active;
    const { timeZone, dataEnd } = await db.patient.findUniqueOrThrow({ where: { id: task.patientId } });
    if (dataEnd === null) throw refuse('The patient has no data on the clock.');
    const experiment = { model, protocol, donors };
    const data = {
      id: randomUUID(),
      patientId: task.patientId,
      modelKey: task.key,
      experiment: JSON.stringify(experiment),
      version: forecastingVersion(experiment),
      grace: grace ?? Math.max(LEAST_GRACE, protocol.step / 4),
      pinnedAt: Date.now(),
      pinnedBy: actor,
      issuesFrom: Math.max(trainedUntil, new LocalClock(timeZone).floor(dataEnd, protocol.step)),
    };
    return db.pin.create({ data });
  });
}
