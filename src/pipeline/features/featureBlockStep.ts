import type { FeatureColumn, FeatureSpec } from '../../core/featureTable.js';
import type { Interval } from '../../core/intervals.js';
import { LocalClock } from '../../core/LocalClock.js';
import { featureKinds } from '../../features/featureKinds.js';
import type { Step } from '../Task.js';
import { computeOnTimeline } from './computeOnTimeline.js';
import { windowsStartingIn } from './windows.js';

export interface FeatureBlockSpec {
  readonly features: FeatureSpec;
  /** The windows that start in it. */
  readonly block: Interval;
}

export interface FeatureBlockSummary {
  /** Parquet: `start`, `end`, then column i as `f<i>`. */
  readonly path: string;
  readonly columns: readonly FeatureColumn[];
}

export const featureBlockStep: Step<FeatureBlockSpec, FeatureBlockSummary> = {
  name: 'feature-block',
  version: ({ features }) => featureKinds.get(features.kind).version,

  async compute({ spec: { features, block } }, context) {
    const { timeline } = await context.facts();
    const windows = windowsStartingIn(new LocalClock(timeline.timeZone), features, block.start, block.end);
    const { starts, ends, columns, values } = await computeOnTimeline(context.store, timeline, features, windows);
    const byColumn = columns.map(
      (_, column) => [`f${column}`, starts.map((_start, row) => values[row * columns.length + column])] as const,
    );
    return {
      columns,
      path: await context.writeColumns('rows', { start: starts, end: ends, ...Object.fromEntries(byColumn) }),
    };
  },
};
