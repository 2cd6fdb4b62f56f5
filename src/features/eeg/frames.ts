import { formatDuration, isDuration, parseDuration } from '../../core/duration.js';
import { ProdromeError } from '../../core/errors.js';
import { durationParameter } from '../../core/parameters.js';

export const frameParameter = durationParameter.refine(
  (text) => !isDuration(text) || parseDuration(text) >= 10,
  'must be at least 10ms',
);

/** Refuses a window shorter than so many frames. */
export function checkFramesFit(spec: { kind: string; window: number }, frame: number, frames = 1): void {
  if (spec.window >= frames * frame) return;
  throw new ProdromeError(
    'BAD_USER_INPUT',
    `With frames of ${formatDuration(frame)}, ${spec.kind} needs a window of at least ${formatDuration(frames * frame)}, and it is ${formatDuration(spec.window)}.`,
    'window',
  );
}

/** A bin's frequency as a name shows it. */
export function hertz(frequency: number): string {
  return `${Number(frequency.toFixed(4))} Hz`;
}
