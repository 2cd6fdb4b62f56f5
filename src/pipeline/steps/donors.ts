import { digest } from '../../core/digest.js';
import { NotApplicable } from '../../core/errors.js';
import { trainingExamples } from '../../evaluation/examples.js';
import { Schedule } from '../../evaluation/Schedule.js';
import { testStart } from '../../evaluation/splits.js';
import type { Donor } from '../../models/Method.js';
import { settledTimes } from '../../models/training/trainModel.js';
import { cohortMembers } from '../../store/cohorts.js';
import { factsChanged, loadFacts } from '../../store/loadFacts.js';
import type { PatientStamp } from '../../store/memberStamps.js';
import type { PatientRow } from '../../store/patients.js';
import { historyOf } from '../features/historyOf.js';
import type { StepContext } from '../Task.js';
import type { Experiment } from './Experiment.js';

export function digestOfMembers(members: readonly PatientStamp[]): string {
  return digest(members.map(({ id, code, factsDigest }) => `${id}/${factsDigest}/${code}`).sort());
}

async function loadDonor(context: StepContext, { protocol }: Experiment, member: PatientRow): Promise<Donor | null> {
  const facts = await loadFacts(context.store, member.id, member.factsDigest);
  try {
    const whole = new Schedule(facts.timeline, protocol);
    const history = historyOf(context, facts, testStart(whole, whole.scoredTimes()));
    const known = new Schedule(history.timeline, protocol);
    const examples = trainingExamples(known, settledTimes(known, history.until));
    return examples.times.length > 0 ? { code: member.code, history, examples } : null;
  } catch (error) {
    if (error instanceof NotApplicable) return null;
    throw error;
  }
}

/** The other members of the donor cohort by id, each cut off where their own test period starts. */
export async function loadDonors(
  context: StepContext,
  experiment: Experiment,
  limit: number,
): Promise<Map<string, Donor>> {
  if (!experiment.donors) return new Map();
  const { patient } = await context.facts();
  const members = await cohortMembers(context.store, experiment.donors.cohortId);
  if (digestOfMembers(members) !== experiment.donors.digest) throw factsChanged();
  const donors = new Map<string, Donor>();
  // A simulated patient must never shape a person's forecast.
  for (const member of members.filter(({ id, simulated }) => id !== patient.id && simulated === patient.simulated)) {
    if (donors.size >= limit) break;
    const donor = await loadDonor(context, experiment, member);
    if (donor) donors.set(member.id, donor);
  }
  return donors;
}

/** Marks a result as pooled, which decides who may see it and whose removal removes it. Gives the ids back. */
export function recordDonors(context: StepContext, { donors }: Experiment, ids: Iterable<string>): string[] {
  const distinct = [...new Set(ids)];
  if (donors) context.usedDonors(donors.cohortId, distinct);
  return distinct;
}
