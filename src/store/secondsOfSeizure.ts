import { SECOND } from '../core/duration.js';
import type { SeizureRow } from './seizures.js';

/** How long it lasted, to the microsecond; null where its end is not known. */
export function secondsOfSeizure({ onset, offset, durationSeconds }: SeizureRow): number | null {
  if (onset === null) return durationSeconds;
  return offset === null ? null : Math.round((offset - onset) * 1000) / 1000 / SECOND;
}
