import { NotApplicable } from '../../../core/errors.js';
import {
  type FeatureColumn,
  type FeatureMatrix,
  type FeatureRequest,
  selectColumns,
} from '../../../core/featureTable.js';
import { type Matrix, rowOf, takeColumns, takeRows } from '../../../core/Matrix.js';
import { fitScaler, type Scaler, standardise } from '../../learners/standardise.js';
import type { PatientHistory } from '../../PatientHistory.js';

/** The features that a model reads, fixed when it was fitted. */
export interface VectorSpace {
  readonly parts: readonly { readonly request: FeatureRequest; readonly columns: readonly FeatureColumn[] }[];
  readonly scaler: Scaler;
}

const PAIR_KINDS = ['correlation', 'power-correlation', 'eigenvalues'];
const LOGGED = ['power', 'eigenvalue', 'sd', 'line-length', 'variance', 'autocorrelation-width'];
/** An artefact can lie hundreds of deviations out, and would then decide the score alone. */
const Z_LIMIT = 8;
const VALUES_AT_ONCE = 2 ** 23;

export function columnsOf({ parts }: Pick<VectorSpace, 'parts'>): FeatureColumn[] {
  return parts.flatMap((part) => part.columns);
}

/** The parts side by side. Sizes vary by factors, so they enter by their logarithm. */
function joined(parts: VectorSpace['parts'], tables: readonly FeatureMatrix[], rowCount: number): Matrix {
  const columnCount = columnsOf({ parts }).length;
  const values = new Float32Array(rowCount * columnCount);
  let first = 0;
  parts.forEach(({ columns }, part) => {
    const own = selectColumns(
      tables[part],
      columns.map(({ name }) => name),
    ).values;
    const logged = columns.map(
      ({ category = '', statistic = '' }) => LOGGED.includes(category) || LOGGED.includes(statistic),
    );
    for (let row = 0, at = 0; row < rowCount; row++) {
      for (let column = 0; column < columns.length; column++, at++)
        values[row * columnCount + first + column] = logged[column] ? Math.log(Math.max(own[at], 1e-12)) : own[at];
    }
    first += columns.length;
  });
  return { rowCount, columnCount, values };
}

function zScores(raw: Matrix, scaler: Scaler): Matrix {
  const scaled = standardise(raw, scaler, Z_LIMIT);
  for (let row = 0, at = 0; row < raw.rowCount; row++) {
    let missing = 0;
    for (let column = 0; column < raw.columnCount; column++) if (Number.isNaN(raw.values[at++])) missing++;
    if (missing > raw.columnCount / 2) rowOf(scaled, row).fill(NaN);
  }
  return scaled;
}

/** The rows that are not missing, in a matrix whose rows are either whole or wholly missing. */
export function presentRows({ rowCount, columnCount, values }: Matrix): number[] {
  return Array.from({ length: rowCount }, (_, row) => row).filter((row) => !Number.isNaN(values[row * columnCount]));
}

/** The requests tied to the channels there are now, less those that need more than there are. */
export function withFixedChannels(history: PatientHistory, requests: readonly FeatureRequest[]): FeatureRequest[] {
  const fixed = requests
    .map((request) => ({ ...request, channels: request.channels ?? history.eeg?.channels ?? [] }))
    .filter(({ kind, channels }) => channels.length > 1 || !PAIR_KINDS.includes(kind));
  if (fixed.length === 0) throw new NotApplicable('A correlation needs at least 2 EEG channels, and there is 1.');
  return fixed;
}

/** Those that vary, and are there at least half as often as any: a channel recorded only now and then would mark the date. */
function usableColumns({ columnCount, values }: Matrix, { scales }: Scaler): boolean[] {
  const counts = new Int32Array(columnCount);
  for (let at = 0; at < values.length; at++) if (!Number.isNaN(values[at])) counts[at % columnCount]++;
  const most = counts.reduce((a, b) => Math.max(a, b), 0);
  return Array.from(counts, (count, column) => scales[column] > 0 && count >= most / 2);
}

/** Fixes the channels, the columns and their scale from the windows at `times`, and gives those windows' vectors. */
export async function learnVectorSpace(
  history: PatientHistory,
  requests: readonly FeatureRequest[],
  times: Float64Array,
): Promise<{ space: VectorSpace; vectors: Matrix }> {
  const fixed = withFixedChannels(history, requests);
  const tables = await Promise.all(fixed.map((request) => history.featuresAt(request, times)));
  const all = fixed.map((request, part) => ({ request, columns: tables[part].columns }));
  const raw = joined(all, tables, times.length);
  const whole = fitScaler(raw);
  const isUsable = usableColumns(raw, whole);
  const kept = Array.from(isUsable.keys()).filter((column) => isUsable[column]);
  if (kept.length === 0) {
    throw new NotApplicable(
      'The method needs unbroken, varying EEG for the length of its window at the training times, and found none. Try a shorter window or a larger dropout.',
    );
  }
  let next = 0;
  const parts = all.map(({ request, columns }) => ({ request, columns: columns.filter(() => isUsable[next++]) }));
  const [means, scales] = [whole.means, whole.scales].map((values) => values.filter((_, column) => isUsable[column]));
  return { space: { parts, scaler: { means, scales } }, vectors: zScores(takeColumns(raw, kept), { means, scales }) };
}

/** Z-scores. A missing value becomes the training mean, unless over half the row is missing: then all of it is NaN. */
export async function readVectors(
  { parts, scaler }: VectorSpace,
  history: PatientHistory,
  times: Float64Array,
): Promise<FeatureMatrix> {
  const tables = await Promise.all(parts.map(({ request }) => history.featuresAt(request, times)));
  return { ...zScores(joined(parts, tables, times.length), scaler), columns: columnsOf({ parts }) };
}

/** The times in runs whose vectors fit in memory. */
export function inBatches(times: Float64Array, columnCount: number): Float64Array[] {
  const size = Math.ceil(VALUES_AT_ONCE / columnCount);
  return Array.from({ length: Math.ceil(times.length / size) }, (_, batch) =>
    times.subarray(batch * size, (batch + 1) * size),
  );
}

export async function scoreInBatches(
  times: Float64Array,
  columnCount: number,
  score: (batch: Float64Array) => Promise<Float64Array>,
): Promise<Float64Array> {
  const scores = new Float64Array(times.length);
  let done = 0;
  for (const batch of inBatches(times, columnCount)) {
    scores.set(await score(batch), done);
    done += batch.length;
  }
  return scores;
}

/** NaN for a missing row. */
export function scorePresent(vectors: Matrix, score: (present: Matrix) => Float64Array): Float64Array {
  const rows = presentRows(vectors);
  const scores = new Float64Array(vectors.rowCount).fill(NaN);
  score(takeRows(vectors, rows)).forEach((value, index) => (scores[rows[index]] = value));
  return scores;
}
