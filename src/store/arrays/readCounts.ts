import type { CountSeries, Recording } from '../../core/recording.js';
import type { Store } from '../Store.js';

/** A patient's counts as one series. Where exports overlap, the value imported last stands. */
export async function readCounts(store: Store, recordings: readonly Recording[]): Promise<CountSeries> {
  const sources = recordings
    .filter((recording) => recording.kind === 'COUNTS' && recording.hasSignal && recording.clockTrusted)
    .sort((a, b) => a.importedAt - b.importedAt);
  const byName = new Map(sources.flatMap(({ channels }) => channels.map((channel) => [channel.matchName, channel])));
  const channels = [...byName.values()];
  if (channels.length === 0) return { starts: new Float64Array(), ends: new Float64Array(), channels: [] };

  const selects = sources.map((recording, order) => {
    const values = channels.map(({ matchName }, at) => {
      const index = recording.channels.findIndex((channel) => channel.matchName === matchName);
      return `${index < 0 ? 'NULL::DOUBLE' : `c${index}`} AS v${at}`;
    });
    const source = store.arrays.parquet(recording.files.map((file) => file.path));
    return `SELECT start, "end", ${order} AS import_order, ${values.join(', ')} FROM ${source}`;
  });
  const latest = channels.map((_, at) => `arg_max(v${at}, import_order)`).join(', ');
  const [starts, ends, ...values] = await store.arrays.columns(
    `SELECT start, "end", ${latest} FROM (${selects.join(' UNION ALL ')}) GROUP BY start, "end" ORDER BY "end", start`,
  );
  return { starts, ends, channels: channels.map(({ name, role }, at) => ({ name, role, values: values[at] })) };
}
