import { NotApplicable } from '../../../core/errors.js';
import type { FeatureRequest } from '../../../core/featureTable.js';
import { type Matrix, takeRows } from '../../../core/Matrix.js';
import { type Examples, positivesIn } from '../../../evaluation/examples.js';
import type { PatientHistory } from '../../PatientHistory.js';
import { learnVectorSpace, presentRows, type VectorSpace } from './VectorSpace.js';

/** Labelled feature vectors in time order, none missing. */
export interface TrainingSet extends Examples {
  readonly space: VectorSpace;
  readonly inputs: Matrix;
}

export async function trainingSet(
  history: PatientHistory,
  requests: readonly FeatureRequest[],
  windows: Examples,
): Promise<TrainingSet> {
  const { space, vectors } = await learnVectorSpace(history, requests, windows.times);
  const rows = presentRows(vectors);
  const set = {
    space,
    inputs: takeRows(vectors, rows),
    times: Float64Array.from(rows, (row) => windows.times[row]),
    labels: Uint8Array.from(rows, (row) => windows.labels[row]),
  };
  const positives = positivesIn(set);
  if (positives === 0 || positives === rows.length) {
    const lacking = positives === 0 ? 'before a training seizure' : 'away from seizures';
    throw new NotApplicable(`The method needs usable EEG ${lacking} to learn from, and there is none.`);
  }
  return set;
}

export function describeTrainingSet(set: TrainingSet): string {
  const positives = positivesIn(set);
  return `Learnt from ${positives} preictal and ${set.labels.length - positives} interictal windows of ${set.inputs.columnCount} features.`;
}
