import type { Interval } from '../../core/intervals.js';
import type { Recording } from '../../core/recording.js';

/** What an append does to one recording. Its files are written, and its row is not yet. */
export interface RecordingChange {
  readonly recording: Recording;
  /** The time that it gains. */
  readonly spans: readonly Interval[];
  readonly written: readonly string[];
  readonly superseded: readonly string[];
}
