import { writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, NotApplicable, ProdromeError } from '../../core/errors.js';
import { stringifyTyped } from '../../core/typedJson.js';
import { findArtifacts, saveArtifact } from '../../store/artifacts.js';
import { claimJob, findJobs, finishJob, isActive, type JobEnd, type JobRow, queueJobs } from '../../store/jobs.js';
import { loadFacts, type PatientFacts } from '../../store/loadFacts.js';
import type { Store } from '../../store/Store.js';
import { actions, steps } from '../registry.js';
import type { EnsureOptions, JobContext, StepContext, Task } from '../Task.js';
import { jobOfTask } from './jobOfTask.js';
import { releaseAbandoned } from './owners.js';
import type { ProgressReport } from './WorkerProcess.js';

type Progress = JobContext['progress'];
const PROGRESS_INTERVAL = 250;

function failureOf(error: unknown, store: Store): JobEnd {
  if (!(error instanceof ProdromeError)) console.error(error);
  return { state: 'FAILED', message: messageOf(error).replaceAll(store.folder.root, '<data>') };
}

/** Computes one claimed job inside a worker, along with whatever it needs that nobody else is computing. */
export class Executor {
  private readonly facts = new Map<string, Promise<PatientFacts>>();

  constructor(
    private readonly store: Store,
    private readonly owner: string,
    private readonly report: (report: ProgressReport) => void,
  ) {}

  async runClaimed(job: JobRow, compute?: EnsureOptions<unknown>['compute'], outer?: Progress): Promise<void> {
    const context = this.jobContext(job, outer);
    const end = await (
      actions.has(job.step) ? this.runAction(job, context) : this.runStep(job, context, compute)
    ).catch((error: unknown) => failureOf(error, this.store));
    await finishJob(this.store, job.id, this.owner, end);
  }

  private async runAction(job: JobRow, context: JobContext): Promise<JobEnd> {
    const result = await actions.get(job.step).run(JSON.parse(job.task), context);
    return { state: 'READY', message: null, result: JSON.stringify(result ?? null) };
  }

  private async runStep(
    job: JobRow,
    jobContext: JobContext,
    compute: EnsureOptions<unknown>['compute'],
  ): Promise<JobEnd> {
    const { store } = this;
    const task = JSON.parse(job.task) as Task;
    const [stored] = await findArtifacts(store, [task.key]);
    if (stored) return { state: stored.reason === null ? 'READY' : 'NOT_APPLICABLE', message: stored.reason };

    const made = {
      files: [] as string[],
      bytes: 0,
      donorCohortId: null as string | null,
      donorIds: null as string | null,
    };
    const keep = async (name: string, write: (path: string) => Promise<number>): Promise<string> => {
      const path = `derived/${task.patientId}/${task.step}/${task.key}-${name}`;
      made.bytes += await write(path);
      made.files.push(path);
      return path;
    };
    const context: StepContext = {
      ...jobContext,
      facts: () => this.factsOf(task),
      writeColumns: (name, columns) => keep(`${name}.parquet`, (path) => store.arrays.write(path, columns)),
      writeJson: (name, value) =>
        keep(`${name}.json`, (path) => store.folder.publish(path, (to) => writeFile(to, stringifyTyped(value)))),
      usedDonors: (cohortId, patientIds) =>
        Object.assign(made, { donorCohortId: cohortId, donorIds: JSON.stringify(patientIds) }),
    };
    const result = await (compute ? compute(context) : steps.get(task.step).compute(task, context)).then(
      (summary) => ({ summary: JSON.stringify(summary), reason: null }),
      (error: unknown) => {
        if (error instanceof NotApplicable) return { summary: null, reason: error.message };
        throw error;
      },
    );
    const { key, step, patientId, factsDigest } = task;
    const now = Date.now();
    const row = {
      key,
      step,
      patientId,
      factsDigest,
      spec: JSON.stringify(task.spec),
      pinned: false,
      createdAt: now,
      usedAt: now,
    };
    await saveArtifact(store, { ...row, ...made, ...result, files: JSON.stringify(made.files) });
    return { state: result.reason === null ? 'READY' : 'NOT_APPLICABLE', message: result.reason };
  }

  private factsOf({ patientId, factsDigest }: Task): Promise<PatientFacts> {
    const key = `${patientId}/${factsDigest}`;
    const facts = this.facts.get(key) ?? loadFacts(this.store, patientId, factsDigest);
    this.facts.set(key, facts);
    return facts;
  }

  private jobContext(job: JobRow, outer?: Progress): JobContext {
    let reportedAt = Date.now();
    const progress: Progress = (share, message) => {
      outer?.(share, message);
      if (Date.now() - reportedAt < PROGRESS_INTERVAL) return;
      reportedAt = Date.now();
      this.report({ type: 'progress', id: job.id, share: Math.min(1, Math.max(0, share)), message: message ?? null });
    };
    return {
      store: this.store,
      progress,
      ensure: (task, { compute, progressRange: range } = {}) =>
        this.ensure(
          task,
          job,
          compute,
          range && ((share, message) => progress(range[0] + share * (range[1] - range[0]), message)),
        ),
    };
  }

  private async ensure<Summary>(
    task: Task<unknown, Summary>,
    parent: JobRow,
    compute: EnsureOptions<Summary>['compute'],
    progress?: Progress,
  ): Promise<Summary> {
    const { store } = this;
    for (let hasAsked = false; ; hasAsked = true) {
      const [job] = hasAsked ? await findJobs(store, [task.key]) : [];
      const [artifact] = await findArtifacts(store, [task.key]);
      if (artifact?.summary != null) return JSON.parse(artifact.summary) as Summary;
      if (artifact?.reason != null) throw new NotApplicable(artifact.reason);
      if (job?.state === 'FAILED')
        throw new ProdromeError('UNAVAILABLE', job.message ?? 'A step that this needs failed.');
      if (!job || !isActive(job.state)) await queueJobs(store, [jobOfTask(task, parent)]);

      const claimed = await claimJob(store, task.key, this.owner);
      if (claimed) await this.runClaimed(claimed, compute, progress);
      else if (job) {
        progress?.(job.progress, job.message ?? undefined);
        await releaseAbandoned(store, [job]);
        await sleep(100);
      }
    }
  }
}
