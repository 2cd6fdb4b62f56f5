import type { Recording, Samples, SampleType } from '../../core/recording.js';
import { readSignal } from '../../store/arrays/readSignal.js';
import type { Store } from '../../store/Store.js';

export const SAMPLE_ARRAYS = {
  int16: Int16Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
} satisfies Record<SampleType, unknown>;

/** Rows of channels that share a sample rate, as they are stored: uncalibrated, and in their own width. */
export async function readStored(
  store: Store,
  recording: Recording,
  indexes: readonly number[],
  firstRow: number,
  rowCount: number,
): Promise<Samples[]> {
  const channels = recording.channels.map((channel) => ({ ...channel, gain: 1, offset: 0 }));
  const values = indexes.map(() => new Float64Array(rowCount));
  await readSignal(store, { ...recording, channels }, indexes, firstRow, values);
  return indexes.map((index, at) => new SAMPLE_ARRAYS[channels[index].sampleType](values[at]));
}
