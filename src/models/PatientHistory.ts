import type { FeatureMatrix, FeatureRequest, FeatureTable } from '../core/featureTable.js';
import type { Interval } from '../core/intervals.js';
import type { Timeline } from '../core/Timeline.js';

export interface EegLayout {
  /** The usable EEG channels, by the names that feature columns carry. */
  readonly channels: readonly string[];
  /** The lowest rate among them. */
  readonly sampleRate: number;
  readonly coverage: readonly Interval[];
}

/** A method's only way to a patient's data. Nothing that became known after `until` can be read through it. */
export interface PatientHistory {
  readonly until: number;
  readonly timeline: Timeline;
  readonly eeg: EegLayout | null;
  /** The windows that lie inside [from, to). */
  features(request: FeatureRequest, from: number, to: number): Promise<FeatureTable>;
  /** A row for each time, in the order given: the last window that had ended by then, or a missing row. */
  featuresAt(request: FeatureRequest, times: ArrayLike<number>): Promise<FeatureMatrix>;
  /** The same patient, as known at an earlier instant. */
  asOf(until: number): PatientHistory;
}
