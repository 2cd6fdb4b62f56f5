import type { SampleChunk } from '../../core/drafts.js';
import { SAMPLE_ARRAYS, type Channel, type CountSeries, type Samples, type SignalFile } from '../../core/recording.js';
import { sha256OfFile } from '../files/sha256OfFile.js';
import type { Store } from '../Store.js';
import type { NamedColumns } from './Arrays.js';

/** Bounds memory, whatever the length of the recording and its number of channels. */
const BYTES_PER_FILE = 32 * 2 ** 20;
/** Past this many bytes DuckDB sets aside about a megabyte for each column, which a wide recording cannot afford. */
const BYTES_PER_SMALL_COLUMN = 32 * 2 ** 10;
const MANY_CHANNELS = 64;

async function writePart(
  store: Store,
  part: Pick<SignalFile, 'path' | 'channels' | 'firstRow' | 'rowCount'>,
  columns: NamedColumns,
): Promise<SignalFile> {
  // Small row groups, because reading any window decodes the whole of its group.
  const options = 'dictionary_size_limit 0, compression uncompressed, row_group_size 32768';
  const bytes = await store.arrays.write(part.path, columns, options);
  return { ...part, bytes, sha256: await sha256OfFile(store.folder.resolve(part.path)) };
}

/** Gathers the channels of one sample rate into files of equal length. */
class RateWriter {
  readonly files: SignalFile[] = [];
  private readonly buffers: Samples[];
  private filled = 0;
  private written = 0;

  constructor(
    private readonly store: Store,
    private readonly pathPrefix: string,
    private readonly indexes: readonly number[],
    channels: readonly Channel[],
  ) {
    const bytesPerSecond = channels.reduce(
      (sum, channel) => sum + channel.sampleRate * SAMPLE_ARRAYS[channel.sampleType].BYTES_PER_ELEMENT,
      0,
    );
    const { sampleRate, sampleCount, sampleType } = channels[indexes[0]];
    const most =
      indexes.length > MANY_CHANNELS ? BYTES_PER_SMALL_COLUMN / SAMPLE_ARRAYS[sampleType].BYTES_PER_ELEMENT : Infinity;
    const rows = Math.max(1, Math.min(sampleCount, most, Math.ceil((BYTES_PER_FILE / bytesPerSecond) * sampleRate)));
    this.buffers = indexes.map((index) => new SAMPLE_ARRAYS[channels[index].sampleType](rows));
  }

  async add(chunk: SampleChunk): Promise<void> {
    const capacity = this.buffers[0].length;
    const length = chunk[this.indexes[0]].length;
    for (let taken = 0; taken < length;) {
      const rows = Math.min(capacity - this.filled, length - taken);
      this.indexes.forEach((index, at) =>
        this.buffers[at].set(chunk[index].subarray(taken, taken + rows), this.filled),
      );
      this.filled += rows;
      taken += rows;
      if (this.filled === capacity) await this.flush();
    }
  }

  async flush(): Promise<void> {
    if (this.filled === 0) return;
    const columns = this.indexes.map((index, at) => [`c${index}`, this.buffers[at].subarray(0, this.filled)] as const);
    const path = `${this.pathPrefix}-${this.files.length}.parquet`;
    const part = { path, channels: this.indexes, firstRow: this.written, rowCount: this.filled };
    this.files.push(await writePart(this.store, part, Object.fromEntries(columns)));
    this.written += this.filled;
    this.filled = 0;
  }
}

/** Stores samples losslessly, in their source's width, as Parquet files under `directory`. */
export async function writeSignal(
  store: Store,
  directory: string,
  channels: readonly Channel[],
  chunks: AsyncIterable<SampleChunk> | Iterable<SampleChunk>,
): Promise<SignalFile[]> {
  const writers = [...new Set(channels.map((channel) => channel.sampleRate))].map((rate, group) => {
    const indexes = channels.flatMap((channel, index) => (channel.sampleRate === rate ? [index] : []));
    return new RateWriter(store, `${directory}/rate${group}`, indexes, channels);
  });
  for await (const chunk of chunks) for (const writer of writers) await writer.add(chunk);
  for (const writer of writers) await writer.flush();
  return writers.flatMap((writer) => writer.files);
}

/** Counts also carry each bin's limits, as a local day is not always 24 hours long. */
export async function writeCounts(store: Store, directory: string, counts: CountSeries): Promise<SignalFile[]> {
  const part = {
    path: `${directory}/counts.parquet`,
    channels: counts.channels.map((_, index) => index),
    firstRow: 0,
    rowCount: counts.starts.length,
  };
  const values = Object.fromEntries(counts.channels.map((channel, index) => [`c${index}`, channel.values]));
  return [await writePart(store, part, { start: counts.starts, end: counts.ends, ...values })];
}
