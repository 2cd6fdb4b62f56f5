import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { digest } from '../core/digest.js';
import type { Settings } from '../core/settings.js';
import { findArtifacts } from '../store/artifacts.js';
import { cancelJobs, findActiveJobs, findJobs, isActive, type JobRow, queueJobs, saveGroup } from '../store/jobs.js';
import { Store } from '../store/Store.js';
import { jobOfTask } from './jobs/jobOfTask.js';
import { findJobView, membersOf } from './jobs/jobViews.js';
import { LocalRunner } from './jobs/LocalRunner.js';
import { releaseAbandoned } from './jobs/owners.js';
import type { Runner } from './jobs/Runner.js';
import { loadPlugins } from './loadPlugins.js';
import { type JobView, type Outcome, outcomeOfArtifact, outcomeOfJob } from './Outcome.js';
import { actions, steps } from './registry.js';
import type { Action, Task } from './Task.js';

export interface AskOptions {
  /** How long to wait for what is not stored. The work goes on afterwards. */
  readonly wait: number;
  /** False: start nothing. */
  readonly compute: boolean;
  /** Higher goes first. Default: single results ahead of tables. */
  readonly priority?: number;
  readonly requestedBy?: string;
  /** Called with the number of jobs about to be queued; it may throw to refuse them. */
  readonly admit?: (jobCount: number) => Promise<void>;
  readonly onProgress?: (share: number) => void;
}

/** A failure is reported for this long before asking starts the work anew, so that a client that polls gets to see it. */
const FAILURE_MEMORY = 10_000;
const POLL = 200;

/** Gives stored results, and has the others computed once, however many ask. */
export class Pipeline {
  private readonly background = new Map<string, Promise<unknown>>();
  private isClosed = false;

  constructor(
    readonly store: Store,
    private readonly runner: Runner,
  ) {}

  static async open(settings: Settings): Promise<Pipeline> {
    await loadPlugins(settings);
    const store = await Store.open(settings);
    return new Pipeline(store, new LocalRunner(store));
  }

  /** An outcome for each task, in order. */
  async ask<Spec, Summary>(
    tasks: readonly Task<Spec, Summary>[],
    options: AskOptions,
  ): Promise<Outcome<Spec, Summary>[]> {
    const deadline = Date.now() + options.wait;
    const outcomes = new Map<string, Outcome<Spec, Summary>>();
    let pending = [...new Map(tasks.map((task) => [task.key, task])).values()];
    const total = pending.length;
    for (const outcome of await this.stored(pending)) outcomes.set(outcome.task.key, outcome);
    pending = pending.filter((task) => !outcomes.has(task.key));

    if (options.compute) await this.queue(pending, options);
    while (pending.length > 0) {
      // Jobs before results: a job that ends between the two reads is then seen with its result.
      const jobs = new Map(
        (
          await findJobs(
            this.store,
            pending.map((task) => task.key),
          )
        ).map((job) => [job.id, job]),
      );
      for (const task of pending) outcomes.set(task.key, outcomeOfJob(task, jobs.get(task.key)));
      for (const outcome of await this.stored(pending))
        outcomes.set(outcome.task.key, { ...outcome, cached: !options.compute });
      pending = pending.filter((task) => isActive(outcomes.get(task.key)?.state ?? ''));
      const active = pending.flatMap((task) => jobs.get(task.key) ?? []);
      options.onProgress?.((total - active.reduce((left, job) => left + 1 - job.progress, 0)) / total);
      if (!options.compute || pending.length === 0 || this.isClosed) break;
      await this.adopt(active);
      if (Date.now() >= deadline) break;
      await this.runner.nextEnd(Math.min(POLL, deadline - Date.now()));
      // Reading many jobs after each one's end would cost more than running them.
      await sleep(Math.max(0, Math.min(pending.length - 1, deadline - Date.now(), 2000)));
    }
    return tasks.map((task) => outcomes.get(task.key) as Outcome<Spec, Summary>);
  }

  /** One job that stands for those of several outcomes; null when none is under way. */
  async group(outcomes: readonly Outcome[], requestedBy?: string): Promise<JobView | null> {
    if (!outcomes.some((outcome) => isActive(outcome.state))) return null;
    const members = [...new Set(outcomes.map((outcome) => outcome.task.key))];
    const id = digest(members);
    await saveGroup(this.store, id, members, requestedBy ?? null);
    return findJobView(this.store, id);
  }

  async start<Input>(
    action: Action<Input>,
    input: Input,
    options: { requestedBy?: string; patientId?: string } = {},
  ): Promise<JobView> {
    const { requestedBy = null, patientId = null } = options;
    const job = {
      id: randomUUID(),
      step: action.name,
      patientId,
      task: JSON.stringify(input),
      priority: 1,
      requestedBy,
    };
    await queueJobs(this.store, [job]);
    await this.runner.submit([job]);
    return (await this.job(job.id)) as JobView;
  }

  /** With `wait`, gives the job once it has ended or that time has passed. */
  async job(id: string, wait = 0): Promise<JobView | null> {
    const deadline = Date.now() + wait;
    for (;;) {
      const job = await findJobView(this.store, id);
      if (!job || !isActive(job.state) || Date.now() >= deadline || this.isClosed) return job;
      await this.runner.nextEnd(Math.min(POLL, deadline - Date.now()));
    }
  }

  async cancel(id: string): Promise<JobView | null> {
    await cancelJobs(this.store, (await findJobs(this.store, [id])).flatMap(membersOf));
    return this.job(id);
  }

  /** Takes up the jobs that other processes left queued or died on. A server does so now and then. */
  async resume(): Promise<void> {
    const jobs = await findActiveJobs(this.store);
    await this.adopt(jobs.filter((job) => steps.has(job.step) || actions.has(job.step)));
  }

  /** Lets work of several stages go on after its request has been answered. Its failures show on its jobs. */
  continueOnce(id: string, work: () => Promise<unknown>): void {
    if (this.background.has(id)) return;
    this.background.set(
      id,
      work()
        .catch(() => undefined)
        .finally(() => this.background.delete(id)),
    );
  }

  /** Resolves once everything asked of this process is done. */
  async drain(): Promise<void> {
    await Promise.all(this.background.values());
    await this.runner.drain();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.runner.close();
    await Promise.all(this.background.values());
    await this.store.close();
  }

  private async stored<Spec, Summary>(tasks: readonly Task<Spec, Summary>[]): Promise<Outcome<Spec, Summary>[]> {
    const byKey = new Map(tasks.map((task) => [task.key, task]));
    const artifacts = await findArtifacts(this.store, [...byKey.keys()]);
    return artifacts.map((artifact) => outcomeOfArtifact(artifact, byKey.get(artifact.key)));
  }

  private async queue(tasks: readonly Task[], options: AskOptions): Promise<void> {
    const isCurrent = (job: JobRow): boolean =>
      isActive(job.state) || (job.state === 'FAILED' && !job.cancelled && Date.now() - job.updatedAt < FAILURE_MEMORY);
    const current = new Set(
      (
        await findJobs(
          this.store,
          tasks.map((task) => task.key),
        )
      )
        .filter(isCurrent)
        .map((job) => job.id),
    );
    const fresh = tasks.filter((task) => !current.has(task.key));
    if (fresh.length === 0) return;
    await options.admit?.(fresh.length);
    const origin = {
      priority: options.priority ?? Number(tasks.length === 1),
      requestedBy: options.requestedBy ?? null,
    };
    await queueJobs(
      this.store,
      fresh.map((task) => jobOfTask(task, origin)),
    );
  }

  private async adopt(jobs: readonly JobRow[]): Promise<void> {
    await releaseAbandoned(this.store, jobs);
    await this.runner.submit(jobs.filter((job) => job.state === 'QUEUED'));
  }
}
