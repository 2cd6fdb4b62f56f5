import { Args, Ctx, ID, Resolver, Root } from 'type-graphql';
import { ProdromeError } from '../../core/errors.js';
import { type JobView, viewOfJob } from '../../pipeline/Outcome.js';
import { Job, JobConnection, JobListArgs, JobPayload } from '../../schema/computed.js';
import { MAX_PAGE_SIZE } from '../../schema/paging.js';
import { Patient } from '../../schema/patient.js';
import { listJobs } from '../../store/jobs.js';
import type { PatientRow } from '../../store/patients.js';
import type { Context, MutationResult } from '../Context.js';
import { Changes, Given, MayResolve, Reads } from '../decorators.js';
import { Page } from '../Page.js';

/** A job is shown to those who may see all its patients; one without patients, to whoever started it. */
async function maySee({ viewer, loaders }: Context, job: JobView): Promise<boolean> {
  if (viewer.scope === null) return true;
  if (job.patientIds.length === 0) return job.requestedBy === viewer.id;
  return (await Promise.all(job.patientIds.map((id) => loaders.patient('id', id)))).every(
    (patient) => patient !== null,
  );
}

export async function visibleJob(context: Context, id: string): Promise<JobView | null> {
  const job = await context.pipeline.job(id);
  return job && (await maySee(context, job)) ? job : null;
}

@Resolver(() => Job)
export class JobResolver {
  @Reads('viewer', () => Job, 'One job, or null.', { nullable: true })
  job(@Given('id', () => ID, "The job's id.") id: string, @Ctx() context: Context): Promise<JobView | null> {
    return visibleJob(context, id);
  }

  @Reads('viewer', () => JobConnection, `The latest ${MAX_PAGE_SIZE} jobs, newest first.`)
  jobs(@Args(() => JobListArgs) args: JobListArgs, @Ctx() context: Context): Page<JobView> {
    const load = async (): Promise<JobView[]> => {
      const jobs = (await listJobs(context.store, args.states ?? undefined, MAX_PAGE_SIZE)).map(viewOfJob);
      const shown = await Promise.all(jobs.map((job) => maySee(context, job)));
      return jobs.filter((_, index) => shown[index]);
    };
    return Page.of(args, load, (job) => job.id);
  }

  @MayResolve(() => Patient, 'The patient it works on, where there is just one.')
  patient(@Root() { patientIds }: JobView, @Ctx() context: Context): Promise<PatientRow | null> | null {
    return patientIds.length === 1 ? context.loaders.patient('id', patientIds[0]) : null;
  }

  @Changes(
    'analyst',
    () => JobPayload,
    'Stops a job, or all the jobs of a group. It ends FAILED; asking again starts it anew.',
  )
  jobCancel(
    @Given('id', () => ID, 'The job to stop.') id: string,
    @Ctx() context: Context,
  ): Promise<MutationResult<{ job: JobView | null }>> {
    return context.change(async () => {
      if (!(await visibleJob(context, id)))
        throw new ProdromeError('NOT_FOUND', `There is no job with the id "${id}".`, 'id');
      return { job: await context.pipeline.cancel(id) };
    });
  }
}
