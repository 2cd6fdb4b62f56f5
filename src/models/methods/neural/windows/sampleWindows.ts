import { contains, union } from '../../../../core/intervals.js';
import { endOf } from '../../../../core/Timeline.js';
import { type Examples, filterExamples } from '../../../../evaluation/examples.js';
import type { PatientHistory } from '../../../PatientHistory.js';
import { joinExamples, ofClass, spread } from '../sampling.js';
import { windowExamples } from './coveredWindows.js';
import type { WindowRequest } from './WindowLayout.js';

/** As few as a short record has preictal windows would show too little of its ordinary EEG. */
const LEAST_INTERICTAL = 200;
/** The margin holds only if it leaves this many windows for each one wanted, so that they are not all from one stretch. */
const SPARE = 4;

/** The preictal windows, and as many interictal ones spread over the record, `margin` from any seizure where it allows. */
export function sampleWindows(
  history: Pick<PatientHistory, 'eeg' | 'timeline'>,
  request: WindowRequest,
  train: Examples,
  { step, maxExamples, margin = 0 }: { step: number; maxExamples: number; margin?: number },
): Examples {
  const windows = windowExamples(history, request, train, step);
  const [preictal, interictal] = [spread(ofClass(windows, 1), maxExamples / 2), ofClass(windows, 0)];
  const wanted = Math.min(maxExamples / 2, Math.max(LEAST_INTERICTAL, preictal.times.length));
  const near = union(
    history.timeline.seizures.map((seizure) => ({ start: seizure.onset - margin, end: endOf(seizure) + margin })),
  );
  const far = filterExamples(interictal, (end) => !contains(near, end));
  return joinExamples(preictal, spread(far.times.length >= SPARE * wanted ? far : interictal, wanted));
}
