import type { JobRow } from '../../store/jobs.js';
import { actions } from '../registry.js';
import type { Task } from '../Task.js';
import { versionOf } from './versionOf.js';

/**
 * Whether this process has the code that a job was queued for. One with other plugins would fail it, and one of
 * another version would store a different result under its key.
 */
export function canRun(job: JobRow): boolean {
  if (actions.has(job.step)) return true;
  const task = JSON.parse(job.task) as Task & { version: string | null };
  return task.version !== null && task.version === versionOf(task);
}
