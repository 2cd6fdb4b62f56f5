import { NotApplicable } from '../../../core/errors.js';
import type { FeatureRequest } from '../../../core/featureTable.js';
import { type Matrix, takeRows } from '../../../core/Matrix.js';
import { type Examples, filterExamples, positivesIn } from '../../../evaluation/examples.js';
import type { PatientHistory } from '../../PatientHistory.js';
import { learnVectorSpace, presentRows, type VectorSpace, withFixedChannels } from './VectorSpace.js';

/** Labelled feature vectors in time order, none missing. */
export interface TrainingSet extends Examples {
  readonly space: VectorSpace;
  readonly inputs: Matrix;
}

const MOST_VALUES = 2 ** 25;

/** Hundreds of channels make tens of thousands of pairs. Neighbouring windows are much alike, so every nth is enough. */
async function withinMemory(
  history: PatientHistory,
  requests: readonly FeatureRequest[],
  windows: Examples,
): Promise<Examples> {
  const layouts = await Promise.all(
    withFixedChannels(history, requests).map((request) => history.featuresAt(request, [])),
  );
  const width = layouts.reduce((sum, { columnCount }) => sum + columnCount, 0);
  const stride = Math.ceil((width * windows.times.length) / MOST_VALUES) || 1;
  return filterExamples(windows, (_, index) => index % stride === 0);
}

export async function trainingSet(
  history: PatientHistory,
  requests: readonly FeatureRequest[],
  offered: Examples,
): Promise<TrainingSet> {
  const windows = await withinMemory(history, requests, offered);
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
