import { inBatches } from './batches.js';
import type { Job } from './generated/sqlite/client.js';
import type { Store } from './Store.js';

export type JobRow = Job;
export type JobState = 'QUEUED' | 'RUNNING' | 'READY' | 'FAILED' | 'NOT_APPLICABLE';
export type NewJob = Pick<JobRow, 'id' | 'step' | 'patientId' | 'task' | 'priority' | 'requestedBy'>;

export const GROUP_STEP = 'group';
const ACTIVE: JobState[] = ['QUEUED', 'RUNNING'];

export function isActive(state: string): boolean {
  return state === 'QUEUED' || state === 'RUNNING';
}

export function findJobs(store: Store, ids: readonly string[]): Promise<JobRow[]> {
  return inBatches(ids, (batch) => store.db.job.findMany({ where: { id: { in: batch } } }));
}

/** Newest first. */
export function listJobs(store: Store, states: readonly string[] | undefined, limit: number): Promise<JobRow[]> {
  return store.db.job.findMany({
    where: { step: { not: GROUP_STEP }, state: states && { in: [...states] } },
    orderBy: [{ createdAt: 'desc' }, { id: 'asc' }],
    take: limit,
  });
}

/** Queues each job unless it is queued or running already. */
export async function queueJobs(store: Store, jobs: readonly NewJob[]): Promise<void> {
  await inBatches(jobs, (batch) =>
    store.db.$transaction(async (transaction) => {
      const ids = batch.map((job) => job.id);
      await transaction.job.deleteMany({ where: { id: { in: ids }, state: { notIn: ACTIVE } } });
      const active = await transaction.job.findMany({ where: { id: { in: ids } }, select: { id: true } });
      const taken = new Set(active.map((job) => job.id));
      const now = Date.now();
      const fresh = batch.filter((job) => !taken.has(job.id));
      await transaction.job.createMany({
        data: fresh.map((job) => ({ ...job, state: 'QUEUED', createdAt: now, updatedAt: now })),
      });
      return [];
    }),
  );
}

/** Takes the lock on a queued job; undefined if another process was first. */
export async function claimJob(store: Store, id: string, owner: string): Promise<JobRow | undefined> {
  const claimed = await store.db.job.updateManyAndReturn({
    where: { id, state: 'QUEUED' },
    data: { state: 'RUNNING', owner, attempts: { increment: 1 }, updatedAt: Date.now() },
  });
  return claimed.at(0);
}

export async function reportProgress(
  store: Store,
  id: string,
  progress: number,
  message: string | null,
): Promise<void> {
  await store.db.job.updateMany({ where: { id, state: 'RUNNING' }, data: { progress, message } });
}

export interface JobEnd {
  readonly state: JobState;
  readonly message: string | null;
  readonly result?: string;
}

export async function finishJob(store: Store, id: string, owner: string, end: JobEnd): Promise<void> {
  await store.db.job.updateMany({
    where: { id, owner, state: 'RUNNING' },
    data: { ...end, owner: null, updatedAt: Date.now(), ...(end.state === 'FAILED' ? {} : { progress: 1 }) },
  });
}

/** A runner stops the process of a job that it can no longer renew. */
export async function cancelJobs(store: Store, ids: readonly string[]): Promise<void> {
  const data = {
    state: 'FAILED',
    cancelled: true,
    message: 'Cancelled. Ask again to start it anew.',
    updatedAt: Date.now(),
  };
  await inBatches(ids, (batch) =>
    store.db.job.updateManyAndReturn({ where: { id: { in: batch }, state: { in: ACTIVE } }, data }),
  );
}

/** Renews the owners' locks, and gives the jobs they still hold. */
export function renewJobs(store: Store, owners: readonly string[]): Promise<Pick<JobRow, 'id' | 'owner'>[]> {
  return store.db.job.updateManyAndReturn({
    where: { owner: { in: [...owners] }, state: 'RUNNING' },
    data: { updatedAt: Date.now() },
    select: { id: true, owner: true },
  });
}

const MAX_ATTEMPTS = 3;

/** Frees the jobs of an owner that is gone. A job that keeps losing its process ends FAILED. */
export async function releaseJobs(store: Store, owner: string, cause: string | null): Promise<void> {
  const held = { owner, state: 'RUNNING' };
  const freed = { owner: null, updatedAt: Date.now() };
  if (cause !== null) {
    const message = `Its process died on each of ${MAX_ATTEMPTS} attempts (last: ${cause}). It may need more memory.`;
    await store.db.job.updateMany({
      where: { ...held, attempts: { gte: MAX_ATTEMPTS } },
      data: { ...freed, state: 'FAILED', message },
    });
  }
  const attempts = { decrement: cause === null ? 1 : 0 };
  await store.db.job.updateMany({ where: held, data: { ...freed, state: 'QUEUED', attempts } });
}

export function findActiveJobs(store: Store): Promise<JobRow[]> {
  return store.db.job.findMany({
    where: { state: { in: ACTIVE }, step: { not: GROUP_STEP } },
    orderBy: { createdAt: 'asc' },
  });
}

/** A group has no state of its own: it is read off its members. */
export async function saveGroup(
  store: Store,
  id: string,
  members: readonly string[],
  requestedBy: string | null,
): Promise<void> {
  const now = Date.now();
  const task = JSON.stringify(members);
  const create = { id, step: GROUP_STEP, task, state: 'READY', requestedBy, createdAt: now, updatedAt: now };
  await store.db.job.upsert({ where: { id }, create, update: { updatedAt: now } });
}
