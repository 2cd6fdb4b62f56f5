import type { NewJob } from '../../store/jobs.js';
import type { Task } from '../Task.js';
import { versionOf } from './versionOf.js';

export type JobOrigin = Pick<NewJob, 'priority' | 'requestedBy' | 'parentId'>;

export function jobOfTask(task: Task, { priority, requestedBy, parentId }: JobOrigin): NewJob {
  return {
    id: task.key,
    step: task.step,
    patientId: task.patientId,
    task: JSON.stringify({ ...task, version: versionOf(task) }),
    priority,
    requestedBy,
    parentId,
  };
}
