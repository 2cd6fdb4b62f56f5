import { SECOND } from '../../core/duration.js';
import type { Samples } from '../../core/recording.js';
import type { FeatureStream } from '../features/streamFeatureSet.js';
import type { ExportColumn, ExportTable } from './ExportTable.js';

const VALUES_AT_ONCE = 2 ** 22;

/**
 * A row a window. Windows of recordings without a clock have no start or end, so where the patient has such
 * recordings, three more columns place them.
 */
export function featureTable({ columns, chunks }: FeatureStream, clockless: readonly string[]): ExportTable {
  const places: ExportColumn[] = [
    { name: 'start', type: 'instant' },
    { name: 'end', type: 'instant' },
    { name: 'recording', type: 'text', texts: clockless },
    { name: 'start_second', type: 'number' },
    { name: 'end_second', type: 'number' },
  ];
  const placeCount = clockless.length > 0 ? places.length : 2;
  const rowsAtOnce = Math.ceil(VALUES_AT_ONCE / columns.length);

  async function* batches(): AsyncGenerator<Samples[]> {
    for await (const { starts, ends, recordingId, values, columnCount } of chunks) {
      for (let first = 0; first < starts.length; first += rowsAtOnce) {
        const edges = [starts, ends].map((times) => times.subarray(first, first + rowsAtOnce));
        const all = (value: number): Float64Array => new Float64Array(edges[0].length).fill(value);
        const placed =
          recordingId === null
            ? [...edges, all(NaN), all(NaN), all(NaN)]
            : [
                all(NaN),
                all(NaN),
                all(clockless.indexOf(recordingId)),
                ...edges.map((times) => times.map((time) => time / SECOND)),
              ];
        yield [
          ...placed.slice(0, placeCount),
          ...columns.map((_, at) => edges[0].map((_start, row) => values[(first + row) * columnCount + at])),
        ];
      }
    }
  }
  const features = columns.map(({ name }): ExportColumn => ({ name, type: 'number' }));
  return { columns: [...places.slice(0, placeCount), ...features], batches: batches() };
}
