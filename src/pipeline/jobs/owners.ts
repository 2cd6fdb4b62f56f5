import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { type JobRow, releaseJobs } from '../../store/jobs.js';
import type { Store } from '../../store/Store.js';

const LEASE = 60_000;

/** Names a worker by the process that renews its locks. */
export function newOwner(): string {
  return `${hostname()}/${process.pid}/${randomUUID()}`;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** Frees the jobs whose owner has died or stopped renewing its lease. */
export async function releaseAbandoned(store: Store, jobs: readonly JobRow[]): Promise<void> {
  for (const { state, owner, updatedAt } of jobs) {
    if (state !== 'RUNNING' || owner === null) continue;
    const [host, pid] = owner.split('/');
    if (Date.now() - updatedAt > LEASE || (host === hostname() && !isRunning(Number(pid)))) {
      await releaseJobs(store, owner, 'its runner stopped');
    }
  }
}
