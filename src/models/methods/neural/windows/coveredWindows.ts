import { coverageOf } from '../../../../core/intervals.js';
import type { Examples } from '../../../../evaluation/examples.js';
import type { PatientHistory } from '../../../PatientHistory.js';
import type { WindowRequest } from './WindowLayout.js';

/** Recordings meet only to within a sample, and the features have the last word on a window. */
const SLACK = 0.01;

/**
 * The ends of the recorded windows in the `reach` up to each of the ascending times, each once, with the index of the
 * first time that reaches it. It reads no EEG.
 */
export function coveredWindows(
  history: Pick<PatientHistory, 'eeg'>,
  { window, hop, params }: WindowRequest,
  times: ArrayLike<number>,
  reach: number,
): { ends: Float64Array; owners: number[] } {
  const covered = coverageOf(history.eeg?.coverage ?? []);
  const needed = window * (1 - Number(params.dropout ?? 0) - SLACK);
  const [ends, owners]: number[][] = [[], []];
  for (let index = 0; index < times.length; index++) {
    const after = Math.max(times[index] - Math.max(reach, hop), index > 0 ? times[index - 1] : -Infinity);
    for (let end = (Math.floor(after / hop) + 1) * hop; end <= times[index]; end += hop) {
      if (covered(end - window, end) < needed) continue;
      ends.push(end);
      owners.push(index);
    }
  }
  return { ends: Float64Array.from(ends), owners };
}

/** Every recorded window since the forecast time before, by its end, with the label of the forecast that it leads to. */
export function windowExamples(
  history: Pick<PatientHistory, 'eeg'>,
  request: WindowRequest,
  { times, labels }: Examples,
  step: number,
): Examples {
  const { ends, owners } = coveredWindows(history, request, times, step);
  return { times: ends, labels: Uint8Array.from(owners, (owner) => labels[owner]) };
}
