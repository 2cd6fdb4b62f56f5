import type { FeatureSpec, FeatureTable } from '../../core/featureTable.js';
import type { Interval } from '../../core/intervals.js';
import type { Timeline } from '../../core/Timeline.js';
import type { CountsKind, TimelineKind } from '../../features/FeatureKind.js';
import { featureKinds } from '../../features/featureKinds.js';
import type { Store } from '../../store/Store.js';

/** Runs a kind that reads counts and seizure times. The windows are distinct and in order. */
export async function computeOnTimeline(
  store: Store,
  timeline: Timeline,
  spec: FeatureSpec,
  windows: readonly Interval[],
): Promise<FeatureTable> {
  const kind = featureKinds.get(spec.kind) as TimelineKind | CountsKind;
  const columns = kind.columns(timeline, spec);
  const starts = Float64Array.from(windows, (window) => window.start);
  const ends = Float64Array.from(windows, (window) => window.end);
  const shape = { starts, ends, columns, rowCount: windows.length, columnCount: columns.length };
  if (kind.source === 'timeline') return { ...shape, values: kind.compute(timeline, ends, spec) };

  const { counts } = timeline;
  const channels = Object.fromEntries(counts.channels.map((channel, index) => [`c${index}`, channel.values]));
  const tables = {
    windows: { start: starts, end: ends },
    bins: { start: counts.starts, end: counts.ends, ...channels },
  };
  const results = await store.arrays.columns(kind.query(timeline, spec), undefined, tables);
  const values = new Float64Array(windows.length * columns.length);
  results.forEach((result, column) => result.forEach((value, row) => (values[row * columns.length + column] = value)));
  return { ...shape, values };
}
