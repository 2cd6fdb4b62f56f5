import { type ChildProcess, fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Settings } from '../../core/settings.js';
import type { JobRow } from '../../store/jobs.js';
import { newOwner } from './owners.js';

export interface WorkOrder {
  readonly settings: Settings;
  readonly job: JobRow;
}

export type WorkerMessage =
  | { readonly type: 'progress'; readonly id: string; readonly share: number; readonly message: string | null }
  | { readonly type: 'done' };

export type ProgressReport = Extract<WorkerMessage, { type: 'progress' }>;

// By way of the package root, so that the path also holds when this file runs from its source.
const WORKER_MAIN = fileURLToPath(new URL('../../../dist/pipeline/jobs/workerMain.js', import.meta.url));

/** A child process that computes one job at a time, and is kept for the next. */
export class WorkerProcess {
  readonly owner = newOwner();
  private child: ChildProcess | undefined;

  constructor(private readonly settings: Settings) {}

  /** Gives null when the job ended, or else how the process died. */
  run(job: JobRow, onProgress: (report: ProgressReport) => void): Promise<string | null> {
    const child = this.child?.connected ? this.child : this.spawn();
    return new Promise((resolve) => {
      const finish = (death: string | null): void => {
        child.off('message', onMessage).off('exit', onExit).off('error', onError);
        resolve(death);
      };
      const onMessage = (message: WorkerMessage): void =>
        message.type === 'done' ? finish(null) : onProgress(message);
      const onExit = (code: number | null, signal: string | null): void => finish(signal ?? `exit code ${code}`);
      const onError = (error: Error): void => finish(error.message);
      child.on('message', onMessage).on('exit', onExit).on('error', onError);
      child.send({ settings: this.settings, job } satisfies WorkOrder);
    });
  }

  kill(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }

  private spawn(): ChildProcess {
    // Its stdout goes to stderr, so that a library's chatter never mixes with results.
    return (this.child = fork(WORKER_MAIN, { execArgv: [], stdio: ['ignore', 2, 2, 'ipc'] }));
  }
}
