import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, NotApplicable, ProdromeError } from '../../core/errors.js';
import { explainFault, isOutage } from '../../core/explainFault.js';
import { type ArtifactRow, findArtifacts } from '../../store/artifacts.js';
import {
  claimJob,
  findJobStatuses,
  finishJob,
  isActive,
  type JobEnd,
  type JobRow,
  type JobState,
  queueJobs,
} from '../../store/jobs.js';
import { loadFacts, type PatientFacts } from '../../store/loadFacts.js';
import type { Store } from '../../store/Store.js';
import { actions } from '../registry.js';
import type { JobContext, Task } from '../Task.js';
import { type Compute, computeResult } from './computeResult.js';
import { type JobOrigin, jobOfTask } from './jobOfTask.js';
import { releaseAbandoned } from './owners.js';
import { taskOfLost } from './taskOfLost.js';
import { throughOutage, untilSaved } from './throughOutage.js';
import type { JobReport } from './WorkerProcess.js';

type Progress = JobContext['progress'];
const PROGRESS_INTERVAL = 250;
const POLL = 50;

function summaryOf<Summary>({ summary, reason }: ArtifactRow): Summary {
  if (summary === null) throw new NotApplicable(reason ?? '');
  return JSON.parse(summary) as Summary;
}

function within(progress: Progress, [from, to]: readonly [number, number]): Progress {
  return (share, message) => progress(from + share * (to - from), message);
}

/** Computes one claimed job inside a worker, along with whatever it needs that nobody else is computing. */
export class Executor {
  private readonly facts = new Map<string, Promise<PatientFacts>>();
  private readonly needed = new Map<string, { task: Task; compute: Compute }>();
  private readonly underWay = new Map<string, Promise<ArtifactRow>>();
  /** Of the jobs that this one queues. */
  private origin!: JobOrigin;

  constructor(
    private readonly store: Store,
    private readonly owner: string,
    private readonly report: (report: JobReport) => void,
  ) {}

  async runClaimed(job: JobRow, compute?: Compute): Promise<JobState> {
    const { store } = this;
    const { recompute } = store.files;
    this.origin = { priority: job.priority, requestedBy: job.requestedBy, parentId: job.parentId ?? job.id };
    store.files.recompute = async (key, lost) => {
      const need = this.needed.get(key) ?? { task: await taskOfLost(store, key, lost), compute: undefined };
      await this.obtainOnce(need.task, need.compute);
    };
    try {
      return await this.run(job, compute);
    } finally {
      store.files.recompute = recompute;
    }
  }

  private async run(job: JobRow, compute: Compute, outer?: Progress): Promise<JobState> {
    const context = this.contextOf(job, outer);
    const end = await throughOutage(() =>
      actions.has(job.step) ? this.runAction(job, context) : this.runStep(job, context, compute),
    ).catch((error: unknown) => this.failureOf(error));
    await untilSaved(() => finishJob(this.store, job.id, this.owner, end));
    return end.state;
  }

  private async runAction(job: JobRow, context: JobContext): Promise<JobEnd> {
    const result = await actions.get(job.step).run(JSON.parse(job.task), context);
    return { state: 'READY', message: null, result: JSON.stringify(result ?? null) };
  }

  private async runStep(job: JobRow, context: JobContext, compute: Compute): Promise<JobEnd> {
    const task = JSON.parse(job.task) as Task;
    const { reason } =
      (await findArtifacts(this.store, [task.key])).at(0) ??
      (await computeResult(task, { ...context, facts: () => this.factsOf(task) }, compute));
    return { state: reason === null ? 'READY' : 'NOT_APPLICABLE', message: reason };
  }

  private failureOf(fault: unknown): JobEnd {
    const error = explainFault(fault);
    if (!(error instanceof ProdromeError)) this.report({ type: 'fault', error });
    return {
      state: 'FAILED',
      message: messageOf(error).replaceAll(this.store.folder.root, '<data>').replaceAll('\0', ''),
    };
  }

  private factsOf({ patientId, factsDigest }: Task): Promise<PatientFacts> {
    const key = `${patientId}/${factsDigest}`;
    const facts =
      this.facts.get(key) ??
      loadFacts(this.store, patientId, factsDigest).catch((error: unknown) => {
        if (isOutage(error)) this.facts.delete(key);
        throw error;
      });
    this.facts.set(key, facts);
    return facts;
  }

  private contextOf(job: JobRow, outer?: Progress): JobContext {
    let reportedAt = Date.now();
    const progress: Progress = (share, message) => {
      outer?.(share, message);
      if (Date.now() - reportedAt < PROGRESS_INTERVAL || Number.isNaN(share)) return;
      reportedAt = Date.now();
      this.report({ type: 'progress', id: job.id, share: Math.min(1, Math.max(0, share)), message: message ?? null });
    };
    return {
      store: this.store,
      progress,
      ensure: async (task, { compute, progressRange } = {}) =>
        summaryOf(await this.obtainOnce(task, compute, progressRange && within(progress, progressRange))),
      offer: async (tasks) => void (await this.offer(tasks)),
      ensureAll: (tasks, { progressRange } = {}) =>
        this.ensureAll(tasks, progressRange && within(progress, progressRange)),
    };
  }

  /** Gives those that are stored already. */
  private async offer(tasks: readonly Task[]): Promise<Map<string, ArtifactRow>> {
    const artifacts = await findArtifacts(
      this.store,
      tasks.map((task) => task.key),
    );
    const stored = new Map(artifacts.map((artifact) => [artifact.key, artifact]));
    const missing = tasks.filter((task) => !stored.has(task.key));
    // This job takes the first itself at once.
    const jobs = await queueJobs(
      this.store,
      missing.slice(1).map((task) => jobOfTask(task, this.origin)),
    );
    const order = new Map(missing.map((task, index) => [task.key, index]));
    // Others start from the far end, so that nobody waits until they meet.
    jobs.sort((a, b) => Number(order.get(b.id)) - Number(order.get(a.id)));
    if (jobs.length > 0) this.report({ type: 'offer', jobs });
    return stored;
  }

  private async ensureAll<Summary>(tasks: readonly Task[], progress?: Progress): Promise<Summary[]> {
    const stored = await this.offer(tasks);
    const summaries: Summary[] = [];
    for (const [index, task] of tasks.entries()) {
      this.needed.set(task.key, { task, compute: undefined });
      const part = progress && within(progress, [index / tasks.length, (index + 1) / tasks.length]);
      summaries.push(summaryOf(stored.get(task.key) ?? (await this.obtainOnce(task, undefined, part))));
      part?.(1);
    }
    return summaries;
  }

  private obtainOnce(task: Task, compute: Compute, progress?: Progress): Promise<ArtifactRow> {
    this.needed.set(task.key, { task, compute });
    const artifact =
      this.underWay.get(task.key) ??
      throughOutage(() => this.obtain(task, compute, progress)).finally(() => this.underWay.delete(task.key));
    this.underWay.set(task.key, artifact);
    return artifact;
  }

  private async obtain(task: Task, compute: Compute, progress?: Progress): Promise<ArtifactRow> {
    const { store } = this;
    for (let hasAsked = false; ; hasAsked = true) {
      const [job] = hasAsked ? await findJobStatuses(store, [task.key]) : [];
      const [artifact] = await findArtifacts(store, [task.key]);
      if (artifact) return artifact;
      if (job?.state === 'FAILED')
        throw new ProdromeError('UNAVAILABLE', job.message ?? 'A step that this needs failed.');
      if (!job || !isActive(job.state)) await queueJobs(store, [jobOfTask(task, this.origin)]);

      const isAnothers = job?.state === 'RUNNING' && job.owner !== this.owner;
      const claimed = isAnothers ? undefined : await claimJob(store, task.key, this.owner);
      if (claimed) await this.run(claimed, compute, progress);
      else if (job) {
        progress?.(job.progress, job.message ?? undefined);
        await releaseAbandoned(store, [job]);
        await sleep(POLL);
      }
    }
  }
}
