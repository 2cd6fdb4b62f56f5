import type { Status } from '../../Outcome.js';
import type { Pipeline } from '../../Pipeline.js';
import type { SetOutcome } from './askFeatureSets.js';

/** Where several sets stand together. Those that are NOT_APPLICABLE are passed over, unless all are. */
export async function statusOfSets(
  pipeline: Pipeline,
  outcomes: readonly SetOutcome[],
  requestedBy?: string,
): Promise<Status> {
  const cached = outcomes.every((outcome) => outcome.cached);
  const job = await pipeline.group(outcomes, requestedBy);
  if (job) return { state: job.state === 'QUEUED' ? 'QUEUED' : 'RUNNING', reason: null, cached, job };
  for (const state of ['FAILED', 'NOT_COMPUTED', 'READY', 'NOT_APPLICABLE'] as const) {
    const first = outcomes.find((outcome) => outcome.state === state);
    if (first) return { state, reason: first.reason, cached, job: first.job };
  }
  return { state: 'NOT_APPLICABLE', reason: 'No patient of the cohort was chosen.', cached, job: null };
}
