import { SECOND } from './duration.js';
import type { Interval } from './intervals.js';
import type { Segment } from './recording.js';

/** A recording's segments on the clock; none without one. */
export function spansOf({ start, segments }: { start: number | null; segments: readonly Segment[] }): Interval[] {
  if (start === null) return [];
  return segments.map(({ onset, duration }) => ({ start: start + onset, end: start + onset + duration }));
}

/** From the first sample to the end of the last, gaps included. */
export function lengthOf(segments: readonly Segment[]): number {
  const last = segments.at(-1);
  return last ? last.onset + last.duration : 0;
}

/** Each segment with the rows that hold it at one sample rate. */
export function segmentRows(
  segments: readonly Segment[],
  sampleRate: number,
): (Segment & { firstRow: number; endRow: number })[] {
  let recorded = 0;
  return segments.map((segment) => ({
    ...segment,
    firstRow: Math.round((recorded / SECOND) * sampleRate),
    endRow: Math.round(((recorded += segment.duration) / SECOND) * sampleRate),
  }));
}
