import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../core/errors.js';
import { claimJob, findJobs, releaseJobs, renewJobs, reportProgress } from '../../store/jobs.js';
import type { Store } from '../../store/Store.js';
import type { QueuedJob, Runner } from './Runner.js';
import { WorkerProcess } from './WorkerProcess.js';

const HEARTBEAT = 500;

function warn(error: unknown): void {
  process.emitWarning(`A job's state could not be saved: ${messageOf(error)}`);
}

/** Runs jobs in child processes. Locks are renewed from here, as a computing child cannot be relied on to. */
export class LocalRunner implements Runner {
  private readonly waiting = new Map<string, number>();
  private readonly idle: WorkerProcess[];
  private readonly busy = new Map<WorkerProcess, Promise<void>>();
  private readonly ends = new EventEmitter().setMaxListeners(0);
  private isClosed = false;

  constructor(private readonly store: Store) {
    this.idle = Array.from({ length: store.settings.PRODROME_WORKERS }, () => new WorkerProcess(store.settings));
  }

  submit(jobs: readonly QueuedJob[]): Promise<void> {
    for (const { id, priority } of jobs) this.waiting.set(id, Math.max(priority, this.waiting.get(id) ?? priority));
    this.dispatch();
    return Promise.resolve();
  }

  async nextEnd(timeout: number): Promise<void> {
    const stop = new AbortController();
    await Promise.race([once(this.ends, 'end', stop), sleep(timeout, null, stop)]).finally(() => stop.abort());
  }

  async drain(): Promise<void> {
    while (this.busy.size > 0) await Promise.all(this.busy.values());
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const worker of [...this.idle, ...this.busy.keys()]) worker.kill();
    await this.drain();
  }

  private dispatch(): void {
    while (!this.isClosed && this.waiting.size > 0) {
      const worker = this.idle.pop();
      if (!worker) return;
      let next: [string, number] | undefined;
      for (const entry of this.waiting) if (!next || entry[1] > next[1]) next = entry;
      const [id, priority] = next as [string, number];
      this.waiting.delete(id);
      const running = this.run(worker, { id, priority })
        .catch(warn)
        .finally(() => {
          this.busy.delete(worker);
          this.idle.push(worker);
          this.ends.emit('end');
          this.dispatch();
        });
      this.busy.set(worker, running);
    }
  }

  private async run(worker: WorkerProcess, queued: QueuedJob): Promise<void> {
    const job = await claimJob(this.store, queued.id, worker.owner);
    if (!job) return;
    let isOver = false;
    let wasStopped = false;
    const heartbeat = setInterval(() => {
      void this.hasLost(worker, job.id).then((isLost) => {
        if (!isLost || isOver) return;
        wasStopped = true;
        worker.kill();
      }, warn);
    }, HEARTBEAT);
    const death = this.isClosed
      ? 'closed'
      : await worker.run(
          job,
          ({ id, share, message }) => void reportProgress(this.store, id, share, message).catch(warn),
        );
    isOver = true;
    clearInterval(heartbeat);
    if (death === null) return;
    await releaseJobs(this.store, worker.owner, this.isClosed || wasStopped ? null : death);
    this.waiting.set(queued.id, queued.priority);
  }

  /** Renews the worker's locks, and tells whether its job was cancelled or given to another. */
  private async hasLost(worker: WorkerProcess, id: string): Promise<boolean> {
    if ((await renewJobs(this.store, [worker.owner])).some((job) => job.id === id)) return false;
    const [job] = await findJobs(this.store, [id]);
    return !job || job.cancelled || job.state === 'QUEUED' || job.state === 'RUNNING';
  }
}
