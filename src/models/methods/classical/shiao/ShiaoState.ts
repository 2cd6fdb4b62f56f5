import { parseDuration } from '../../../../core/duration.js';
import type { FeatureColumn, FeatureMatrix } from '../../../../core/featureTable.js';
import { takeColumns } from '../../../../core/Matrix.js';
import type { VectorSource } from '../../../Method.js';
import type { PatientHistory } from '../../../PatientHistory.js';
import { windowEndBy } from '../trainingWindows.js';
import { columnsOf, inBatches, readVectors, scorePresent, type VectorSpace } from '../VectorSpace.js';
import type { ShiaoParams } from './parameters.js';
import { project, type Svm } from './Svm.js';

export interface Encoding {
  readonly name: string;
  readonly space: VectorSpace;
  readonly svm: Svm;
}

export type ShiaoState = readonly Encoding[];

const widthOf = ({ space }: Encoding): number => space.scaler.means.length;

/** Two encodings have the same channels and bands, so each name starts with its encoding's. */
export function encodedColumns(state: ShiaoState): FeatureColumn[] {
  return state.flatMap(({ name, space }) =>
    columnsOf(space).map((column) => ({ ...column, name: `${name} ${column.name}` })),
  );
}

/** For each of those columns. An RBF kernel has no weights. */
export function absoluteWeights(state: ShiaoState): Float64Array {
  return Float64Array.from(
    state.flatMap(({ svm, space }) => [
      ...('weights' in svm ? svm.weights.map(Math.abs) : space.scaler.means.map(() => NaN)),
    ]),
  );
}

/** The encodings' vectors side by side. */
export async function encodedVectors(
  state: ShiaoState,
  history: PatientHistory,
  times: Float64Array,
): Promise<FeatureMatrix> {
  const parts = await Promise.all(state.map(({ space }) => readVectors(space, history, times)));
  const columns = encodedColumns(state);
  const values = new Float32Array(times.length * columns.length);
  for (let row = 0, at = 0; row < times.length; row++) {
    for (const { values: own, columnCount } of parts) {
      values.set(own.subarray(row * columnCount, (row + 1) * columnCount), at);
      at += columnCount;
    }
  }
  return { rowCount: times.length, columnCount: columns.length, values, columns };
}

/** The ends of the windows that lie wholly in the span before any of the ascending times. */
export function windowsBefore(times: ArrayLike<number>, params: ShiaoParams): Float64Array {
  const [window, hop, span] = [params.window, params.hop, params.span].map(parseDuration);
  const ends: number[] = [];
  for (const time of Array.from(times)) {
    const earliest = Math.max(time - Math.max(0, span - window), (ends.at(-1) ?? -Infinity) + hop);
    for (let end = windowEndBy(earliest + hop - 1e-3, window, hop); end <= time; end += hop) ends.push(end);
  }
  return Float64Array.from(ends);
}

/** For each encoding, each window's projection; NaN where it is missing. */
export async function projectWindows(
  state: ShiaoState,
  ends: Float64Array,
  source: VectorSource,
): Promise<Float64Array[]> {
  const projections = state.map(() => new Float64Array(ends.length));
  let done = 0;
  for (const batch of inBatches(
    ends,
    state.reduce((sum, encoding) => sum + widthOf(encoding), 0),
  )) {
    const vectors = await source(batch);
    let next = 0;
    state.forEach((encoding, at) => {
      const own = takeColumns(
        vectors,
        Array.from({ length: widthOf(encoding) }, () => next++),
      );
      projections[at].set(
        scorePresent(own, (present) => project(encoding.svm, present)),
        done,
      );
    });
    done += batch.length;
  }
  return projections;
}
