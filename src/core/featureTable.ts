import { type Matrix, takeColumns } from './Matrix.js';
import type { Params } from './parameters.js';

/** As asked for: what is left out takes the kind's default. */
export interface FeatureRequest {
  readonly kind: string;
  readonly window?: number | null;
  readonly hop?: number | null;
  readonly channels?: readonly string[] | null;
  readonly params?: unknown;
}

export interface FeatureSpec<P = Params> {
  readonly kind: string;
  readonly window: number;
  readonly hop: number;
  /** Null: every usable channel. */
  readonly channels: readonly string[] | null;
  readonly params: P;
}

export interface FeatureColumn {
  readonly name: string;
  readonly channels: readonly string[];
  readonly band?: string;
  /** In Hz, for one bin of a spectrum. */
  readonly frequency?: number;
  readonly statistic?: string;
  readonly unit?: string;
  readonly category?: string;
}

export interface FeatureMatrix extends Matrix {
  readonly columns: readonly FeatureColumn[];
}

/** One row a window, in time order. A row is known at its end. */
export interface FeatureTable extends FeatureMatrix {
  readonly starts: Float64Array;
  readonly ends: Float64Array;
}

/** Channels come and go, so a model finds its inputs by name; an absent one is missing. */
export function selectColumns(features: FeatureMatrix, names: readonly string[]): Matrix {
  const indexOf = new Map(features.columns.map((column, index) => [column.name, index]));
  const indexes = names.map((name) => indexOf.get(name) ?? -1);
  const unchanged = indexes.length === features.columnCount && indexes.every((from, to) => from === to);
  return unchanged ? features : takeColumns(features, indexes);
}
