import { type Outcome, outcomeOfArtifact } from '../pipeline/Outcome.js';
import { digestOfMembers } from '../pipeline/steps/donors.js';
import type { Experiment } from '../pipeline/steps/Experiment.js';
import type { ResultListArgs } from '../schema/model.js';
import type { ArtifactRow } from '../store/artifacts.js';
import type { PatientRow } from '../store/patients.js';
import type { Context } from './Context.js';
import { artifactByKey, type Batch } from './Loaders.js';
import { Page } from './Page.js';
import { patientsOfCohort } from './patientList.js';

/** A result pooled over a cohort that the caller may not see looks absent. */
async function mayShow(context: Context, { donorCohortId }: ArtifactRow): Promise<boolean> {
  if (donorCohortId === null || context.viewer.scope === null) return true;
  return (await context.loaders.cohorts()).some((cohort) => cohort.id === donorCohortId);
}

export async function storedResult<Spec, Summary>(
  context: Context,
  step: string,
  id: string,
): Promise<Outcome<Spec, Summary> | null> {
  const artifact = await context.loaders.visible(artifactByKey, id);
  return artifact?.step === step && (await mayShow(context, artifact)) ? outcomeOfArtifact(artifact) : null;
}

/** Whether the patient's facts, or those of the donors, have changed since. */
export async function isOutdated(context: Context, { task }: Outcome<Experiment>): Promise<boolean> {
  if ((await context.ownerOf(task)).factsDigest !== task.factsDigest) return true;
  const { donors } = task.spec;
  if (!donors) return false;
  const cohort = (await context.loaders.cohorts()).find(({ id }) => id === donors.cohortId);
  return !cohort || digestOfMembers(await patientsOfCohort(context, cohort)) !== donors.digest;
}

export function storedResultPage(
  context: Context,
  source: Batch<ArtifactRow>,
  patient: PatientRow,
  args: ResultListArgs,
): Page<Outcome<Experiment>> {
  const ifListed = async (artifact: ArtifactRow): Promise<Outcome<Experiment>[]> => {
    const outcome = outcomeOfArtifact<Experiment, unknown>(artifact);
    const isListed =
      (args.method == null || outcome.task.spec.model.method === args.method) &&
      (await mayShow(context, artifact)) &&
      (args.outdated == null || (await isOutdated(context, outcome)) === args.outdated);
    return isListed ? [outcome] : [];
  };
  const load = async (): Promise<Outcome<Experiment>[]> =>
    (await Promise.all((await context.loaders.many(source, patient.id)).map(ifListed))).flat();
  return Page.of(args, load, (outcome) => outcome.task.key);
}
