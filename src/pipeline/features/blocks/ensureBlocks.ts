import type { JobContext } from '../../Task.js';
import type { BlockTask } from './Series.js';

/** Enough to keep many workers busy, while the queue stays short however long the recording. */
const OFFERED_AT_ONCE = 64;

/** Has the blocks made, by this job and by any idle worker. */
export async function ensureBlocks(
  context: JobContext,
  tasks: readonly BlockTask[],
  reportsProgress = false,
): Promise<void> {
  for (let first = 0; first < tasks.length; first += OFFERED_AT_ONCE) {
    const some = tasks.slice(first, first + OFFERED_AT_ONCE);
    const progressRange = [first / tasks.length, (first + some.length) / tasks.length] as const;
    await context.ensureAll(some, reportsProgress ? { progressRange } : {});
  }
}
