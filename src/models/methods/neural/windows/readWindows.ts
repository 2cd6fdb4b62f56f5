import { rowOf } from '../../../../core/Matrix.js';
import { sizeOf } from '../../../neural/Dataset.js';
import type { PatientHistory } from '../../../PatientHistory.js';
import type { WindowLayout } from './WindowLayout.js';

const VALUES_AT_ONCE = 2 ** 23;

/** The windows with these ends, a few megabytes at a time. `first` is the index of a chunk's first row. */
export async function* readWindows(
  history: PatientHistory,
  { request, shape }: WindowLayout,
  ends: Float64Array,
): AsyncGenerator<{ first: number; rows: Float32Array[] }> {
  const count = Math.max(1, Math.floor(VALUES_AT_ONCE / sizeOf(shape)));
  for (let first = 0; first < ends.length; first += count) {
    const chunk = await history.featuresAt(request, ends.subarray(first, first + count));
    if (chunk.columnCount !== sizeOf(shape)) {
      throw new RangeError(
        `${request.kind} gave ${chunk.columnCount} values a window, for a network that takes [${shape}].`,
      );
    }
    const values = chunk.values instanceof Float32Array ? chunk.values : Float32Array.from(chunk.values);
    const matrix = { rowCount: chunk.rowCount, columnCount: chunk.columnCount, values };
    yield { first, rows: Array.from({ length: chunk.rowCount }, (_, row) => rowOf(matrix, row) as Float32Array) };
  }
}
