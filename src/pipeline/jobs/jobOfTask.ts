import type { NewJob } from '../../store/jobs.js';
import type { Task } from '../Task.js';

export function jobOfTask(task: Task, { priority, requestedBy }: Pick<NewJob, 'priority' | 'requestedBy'>): NewJob {
  return {
    id: task.key,
    step: task.step,
    patientId: task.patientId,
    task: JSON.stringify(task),
    priority,
    requestedBy,
  };
}
