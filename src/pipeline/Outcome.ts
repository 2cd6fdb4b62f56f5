import type { ArtifactRow } from '../store/artifacts.js';
import type { JobState, JobStatus } from '../store/jobs.js';
import type { Task } from './Task.js';

export type State = JobState | 'NOT_COMPUTED';

export interface JobView {
  readonly id: string;
  readonly step: string;
  readonly state: JobState;
  readonly progress: number;
  readonly message: string | null;
  readonly patientIds: readonly string[];
  readonly requestedBy: string | null;
  readonly createdAt: number;
  /** An action's result. */
  readonly result: unknown;
}

export interface Status {
  readonly state: State;
  readonly reason: string | null;
  /** True when this request computed nothing. */
  readonly cached: boolean;
  readonly job: JobView | null;
}

/** Where a task stands, with its summary once it is READY. */
export interface Outcome<Spec = unknown, Summary = unknown> extends Status {
  readonly task: Task<Spec, Summary>;
  readonly summary: Summary | null;
  readonly artifact: ArtifactRow | null;
}

export function viewOfJob(job: JobStatus): JobView {
  const { id, step, progress, message, requestedBy, createdAt } = job;
  const patientIds = job.patientId === null ? [] : [job.patientId];
  const result: unknown = job.result === null ? null : JSON.parse(job.result);
  return { id, step, state: job.state as JobState, progress, message, patientIds, requestedBy, createdAt, result };
}

export function outcomeOfArtifact<Spec, Summary>(
  artifact: ArtifactRow,
  known?: Task<Spec, Summary>,
): Outcome<Spec, Summary> {
  const { key, step, patientId, factsDigest, reason } = artifact;
  return {
    task: known ?? { key, step, patientId, factsDigest, spec: JSON.parse(artifact.spec) as Spec },
    state: reason === null ? 'READY' : 'NOT_APPLICABLE',
    reason,
    cached: true,
    job: null,
    summary: artifact.summary === null ? null : (JSON.parse(artifact.summary) as Summary),
    artifact,
  };
}

export function outcomeOfJob<Spec, Summary>(
  task: Task<Spec, Summary>,
  job: JobStatus | undefined,
): Outcome<Spec, Summary> {
  const absent = { task, summary: null, artifact: null };
  // A finished job without its result: the result was pruned since.
  if (!job || job.state === 'READY' || job.state === 'NOT_APPLICABLE') {
    return { ...absent, state: 'NOT_COMPUTED', reason: null, cached: true, job: null };
  }
  const view = viewOfJob(job);
  return {
    ...absent,
    state: view.state,
    reason: view.state === 'FAILED' ? job.message : null,
    cached: false,
    job: view,
  };
}
