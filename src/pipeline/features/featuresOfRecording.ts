import { NotApplicable } from '../../core/errors.js';
import type { FeatureRequest, FeatureTable } from '../../core/featureTable.js';
import type { Recording } from '../../core/recording.js';
import { featureKinds, resolveFeatureSpec } from '../../features/featureKinds.js';
import { Kernels } from '../../signal/Kernels.js';
import type { JobContext } from '../Task.js';
import { chooseChannels } from './eeg/chooseChannels.js';
import { EegSeries } from './eeg/EegSeries.js';
import { EegSource, hasEeg } from './eeg/EegSource.js';
import { checkedLayoutOf } from './eeg/layoutOf.js';
import { obtainRows } from './eeg/obtainRows.js';
import { tableOf } from './eeg/tableOf.js';

/** A table for each request, from one read. Times count from the first sample; a named channel that it lacks is missing. */
export async function featuresOfRecording(
  context: JobContext,
  recording: Recording,
  requests: readonly FeatureRequest[],
): Promise<FeatureTable[]> {
  const source = EegSource.alone(recording);
  const wants = requests.map(resolveFeatureSpec).map((spec) => {
    if (featureKinds.get(spec.kind).source !== 'eeg') throw new NotApplicable(`${spec.kind} needs data with a clock.`);
    const layout = checkedLayoutOf(chooseChannels(spec, [recording], true), [recording].filter(hasEeg));
    const series = new EegSeries(source, layout);
    return { series, windows: series.grid.inside({ start: 0, end: source.coverage.at(-1)?.end ?? 0 }) };
  });
  const rows = await obtainRows(context, new Kernels(), wants);
  return wants.map(({ series, windows }, at) => tableOf(series.grid.all(windows), rows[at], series.layout));
}
