import type { FeatureColumn, FeatureMatrix, FeatureTable } from '../../../core/featureTable.js';
import type { Interval } from '../../../core/intervals.js';
import type { Matrix } from '../../../core/Matrix.js';

/** Columns are named when first asked for: a spectrogram has hundreds of thousands. */
export function withColumns<M extends Matrix>(matrix: M, name: () => readonly FeatureColumn[]): M & FeatureMatrix {
  let columns: readonly FeatureColumn[] | undefined;
  return {
    ...matrix,
    get columns() {
      return (columns ??= name());
    },
  };
}

export function tableOf(
  windows: readonly Interval[],
  values: Float32Array,
  layout: { readonly width: number; columns(): FeatureColumn[] },
): FeatureTable {
  const [starts, ends] = [
    Float64Array.from(windows, ({ start }) => start),
    Float64Array.from(windows, ({ end }) => end),
  ];
  return withColumns({ starts, ends, values, rowCount: windows.length, columnCount: layout.width }, () =>
    layout.columns(),
  );
}
