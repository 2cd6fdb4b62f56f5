import { LimitExceeded } from '../core/errors.js';
import type { Store } from '../store/Store.js';
import { LOCAL_USER, type Viewer } from './Viewer.js';

/** Refuses jobs that would take a caller past the limit on unfinished ones. */
export async function admitJobs(store: Store, viewer: Viewer, jobCount: number): Promise<void> {
  if (viewer === LOCAL_USER) return;
  const limit = store.settings.PRODROME_MAX_QUEUED_JOBS;
  const held = await store.db.job.count({
    where: { requestedBy: viewer.id, parentId: null, state: { in: ['QUEUED', 'RUNNING'] } },
  });
  if (held + jobCount <= limit) return;
  throw new LimitExceeded(
    'PRODROME_MAX_QUEUED_JOBS',
    `${jobCount} more beside your ${held} unfinished would pass the limit of ${limit} queued jobs`,
    'Ask for less at once, wait for your jobs, or cancel some.',
  );
}
