import type { z } from 'zod';
import type { FeatureColumn, FeatureSpec } from '../core/featureTable.js';
import type { Params } from '../core/parameters.js';
import type { Timeline } from '../core/Timeline.js';

interface KindBase<P> {
  readonly name: string;
  readonly description: string;
  /** Raise it whenever the values change: stored features are found by it. */
  readonly version: number;
  readonly parameters: z.ZodType<P>;
  readonly defaultWindow: number;
  /** Default: the window. */
  readonly defaultHop?: number;
}

/** Computed from seizure times, counts and the clock. */
export interface TimelineKind<P = Params> extends KindBase<P> {
  readonly source: 'timeline';
  columns(timeline: Timeline, spec: FeatureSpec<P>): FeatureColumn[];
  /** Row-major. The row for each end may use only what was known by then. */
  compute(timeline: Timeline, ends: Float64Array, spec: FeatureSpec<P>): Float64Array;
}

/** Computed from counts by DuckDB. */
export interface CountsKind<P = Params> extends KindBase<P> {
  readonly source: 'counts';
  columns(timeline: Timeline, spec: FeatureSpec<P>): FeatureColumn[];
  /** Over `windows(start, end)` and `bins(start, end, c0, c1, ...)`; one row a window, in order. */
  query(timeline: Timeline, spec: FeatureSpec<P>): string;
}

export type FeatureKind<P = Params> = TimelineKind<P> | CountsKind<P>;
