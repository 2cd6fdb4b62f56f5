import { MINUTE, parseDuration, SECOND } from '../../../../core/duration.js';
import { countBelow } from '../../../../core/sorted.js';
import { type Examples, filterExamples } from '../../../../evaluation/examples.js';
import type { PatientHistory } from '../../../PatientHistory.js';
import { joinExamples, ofClass, spread } from '../sampling.js';
import { windowExamples } from '../windows/coveredWindows.js';
import { coherenceRequest, type CospParams, SEGMENT } from './cospParameters.js';

/** Preictal segments may end on any second. */
export const OVERLAP_HOP = SECOND;
const INTERICTAL_EVERY = 10 * MINUTE;
/** A segment every 10 minutes of a short record is too few to learn from. */
const LEAST_INTERICTAL = 300;

/**
 * An interictal segment for every 10 minutes of the days before preictal time, and as many preictal ones, which
 * overlap where they must (Lu 2025, section II-B-2).
 */
export function sampleSegments(
  history: Pick<PatientHistory, 'eeg'>,
  params: CospParams,
  train: Examples,
  step: number,
): Examples {
  const [request, preictal, interictal] = [coherenceRequest(params), ofClass(train, 1), ofClass(train, 0)];
  const span = parseDuration(params.interictalSpan);
  const leading = filterExamples(interictal, (time) => preictal.times[countBelow(preictal.times, time)] - time <= span);
  const pool = windowExamples(history, request, leading.times.length > 0 ? leading : interictal, step);
  const wanted = Math.max(LEAST_INTERICTAL, (pool.times.length * SEGMENT) / INTERICTAL_EVERY);
  const negatives = spread(pool, Math.min(wanted, params.maxExamples / 2));
  return joinExamples(
    negatives,
    spread(windowExamples(history, { ...request, hop: OVERLAP_HOP }, preictal, step), negatives.times.length),
  );
}
