import { rowOf } from '../../core/Matrix.js';
import type { VectorSource } from '../Method.js';

const MOST_VALUES = 2 ** 25;

/** The source with a memory, since every candidate in a search asks for much the same times. */
export function remembered(source: VectorSource): VectorSource {
  const rows = new Map<number, Float32Array | Float64Array>();
  let columnCount = 0;
  return async (times) => {
    if (rows.size * columnCount > MOST_VALUES) rows.clear();
    const unseen = times.filter((time) => !rows.has(time));
    if (unseen.length > 0) {
      const read = await source(unseen);
      columnCount = read.columnCount;
      unseen.forEach((time, row) => rows.set(time, rowOf(read, row)));
    }
    const values = new Float32Array(times.length * columnCount);
    times.forEach((time, row) => values.set(rows.get(time) ?? [], row * columnCount));
    return { rowCount: times.length, columnCount, values };
  };
}
