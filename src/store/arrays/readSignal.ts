import type { Recording } from '../../core/recording.js';
import type { Store } from '../Store.js';

/** Fills each target with calibrated samples from `firstRow` on. The channels must share a sample rate. */
export async function readSignal(
  store: Store,
  recording: Recording,
  channelIndexes: readonly number[],
  firstRow: number,
  targets: readonly (Float32Array | Float64Array)[],
): Promise<void> {
  const endRow = firstRow + targets[0].length;
  const selected = channelIndexes.map((index) => `c${index}`).join(', ');
  for (const file of recording.files.filter(({ channels }) => channels.includes(channelIndexes[0]))) {
    const from = Math.max(firstRow, file.firstRow) - file.firstRow;
    const to = Math.min(endRow, file.firstRow + file.rowCount) - file.firstRow;
    if (from >= to) continue;
    const source = store.arrays.parquet([file.path], 'file_row_number = true');
    const range = to - from === file.rowCount ? '' : `WHERE file_row_number >= ${from} AND file_row_number < ${to}`;
    let position = file.firstRow + from - firstRow;
    for await (const chunk of store.arrays.stream(`SELECT ${selected} FROM ${source} ${range}`)) {
      chunk.forEach((stored, at) => {
        const { gain, offset } = recording.channels[channelIndexes[at]];
        const target = targets[at];
        for (let row = 0; row < stored.length; row++) target[position + row] = stored[row] * gain + offset;
      });
      position += chunk[0].length;
    }
  }
}
