import { contains, union } from '../core/intervals.js';
import { countBelow } from '../core/sorted.js';
import { endOf } from '../core/Timeline.js';
import type { Schedule } from './Schedule.js';

/** Forecast times in order, each with a label of 1 or 0. */
export interface Examples {
  readonly times: Float64Array;
  readonly labels: Uint8Array;
}

export function filterExamples({ times, labels }: Examples, keep: (time: number, index: number) => boolean): Examples {
  return { times: times.filter(keep), labels: labels.filter((_, index) => keep(times[index], index)) };
}

export function positivesIn({ labels }: Examples): number {
  return labels.reduce((sum, label) => sum + label, 0);
}

/** Scored times with their outcomes. */
export function outcomesAt(schedule: Schedule, times: Float64Array): Examples {
  return { times, labels: Uint8Array.from(times, (time) => schedule.outcomeOf(time)) };
}

/**
 * The labels to learn from: the outcomes, unless the protocol has its own preictal span, and without the
 * negatives inside its interictal margin. The schedule must hold only what is known at the cut.
 */
export function trainingExamples(schedule: Schedule, times: Float64Array): Examples {
  const { preictal, interictalMargin } = schedule.protocol;
  const outcomes = outcomesAt(schedule, times);
  const seizuresIn = (from: number, to: number): number =>
    countBelow(schedule.onsets, to) - countBelow(schedule.onsets, from);
  const labels = preictal
    ? Uint8Array.from(times, (time) => Number(seizuresIn(time + preictal.to, time + preictal.from) > 0))
    : outcomes.labels;
  const nearSeizure = union(
    (interictalMargin > 0 ? schedule.timeline.seizures : []).map((seizure) => ({
      start: seizure.onset - interictalMargin,
      end: endOf(seizure) + interictalMargin,
    })),
  );
  // A negative too close to the cut could yet turn out to precede a seizure.
  const settledUntil =
    (schedule.timeline.observed.at(-1)?.end ?? Infinity) - Math.max(interictalMargin, preictal?.from ?? 0);
  const isClearNegative = (time: number, index: number): boolean =>
    outcomes.labels[index] === 0 &&
    !contains(nearSeizure, time) &&
    (time <= settledUntil || (!preictal && !interictalMargin));
  return filterExamples({ times, labels }, (time, index) => labels[index] === 1 || isClearNegative(time, index));
}
