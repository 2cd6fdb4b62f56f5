import type { Matrix } from '../../core/Matrix.js';
import { countBelow } from '../../core/sorted.js';

export const BIN_COUNT = 256;
const SAMPLED_ROWS = 4096;

/** Each value as the number of its column's edges that lie below it. A missing value is in the lowest bin. */
export interface BinnedColumns {
  readonly edges: readonly Float64Array[];
  readonly bins: readonly Uint8Array[];
}

/** Midway between distinct values: all of them where they are few, else those at evenly spaced ranks. */
function edgesOf(column: Float64Array): Float64Array {
  const stride = Math.ceil(column.length / SAMPLED_ROWS);
  const sorted = column.filter((value, row) => row % stride === 0 && !Number.isNaN(value)).sort();
  const rises: number[] = [];
  for (let rank = 1; rank < sorted.length; rank++) if (sorted[rank] > sorted[rank - 1]) rises.push(rank);
  const count = Math.min(rises.length, BIN_COUNT - 1);
  return Float64Array.from({ length: count }, (_, index) => {
    const rank = rises[Math.floor(((index + 0.5) * rises.length) / count)];
    return (sorted[rank - 1] + sorted[rank]) / 2;
  });
}

/** Quantile bins, so that a tree finds a split by counting and never sorts. */
export function binColumns({ rowCount, columnCount, values }: Matrix): BinnedColumns {
  const column = new Float64Array(rowCount);
  const edges: Float64Array[] = [];
  const bins = Array.from({ length: columnCount }, (_, index) => {
    for (let row = 0; row < rowCount; row++) column[row] = values[row * columnCount + index];
    edges.push(edgesOf(column));
    const binned = new Uint8Array(rowCount);
    for (let row = 0; row < rowCount; row++) binned[row] = countBelow(edges[index], column[row]);
    return binned;
  });
  return { edges, bins };
}
