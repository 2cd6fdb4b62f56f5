import { contains, type Interval, subtract } from '../../core/intervals.js';
import type { PatientHistory } from '../PatientHistory.js';

/** The history with these stretches unobserved, so that a method cannot learn the seizures that will test it. */
export function withoutStretches(history: PatientHistory, stretches: readonly Interval[]): PatientHistory {
  if (stretches.length === 0) return history;
  const { timeline } = history;
  return {
    ...history,
    timeline: {
      ...timeline,
      seizures: timeline.seizures.filter(({ onset }) => !contains(stretches, onset)),
      observed: subtract(timeline.observed, stretches),
    },
    asOf: (until) => withoutStretches(history.asOf(until), stretches),
  };
}
