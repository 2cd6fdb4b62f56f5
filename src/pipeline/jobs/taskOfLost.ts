import type { ArtifactRow } from '../../store/artifacts.js';
import { resultGone } from '../../store/files/FileGuard.js';
import { findJobs, isActive } from '../../store/jobs.js';
import type { Store } from '../../store/Store.js';
import { outcomeOfArtifact } from '../Outcome.js';
import type { Task } from '../Task.js';
import { versionOf } from './versionOf.js';

/** The task that makes a lost result again: from its old row, or from the job of whoever noticed the loss first. */
export async function taskOfLost(store: Store, key: string, lost: ArtifactRow | undefined): Promise<Task> {
  if (lost) {
    const { task } = outcomeOfArtifact(lost);
    // Newer code would store another result under the old key.
    if (lost.version !== null && lost.version === versionOf(task)) return task;
    throw resultGone('of an earlier version had a damaged file, and was dropped. Ask for it anew');
  }
  const [job] = await findJobs(store, [key]);
  if (job && isActive(job.state)) return JSON.parse(job.task) as Task;
  throw resultGone();
}
