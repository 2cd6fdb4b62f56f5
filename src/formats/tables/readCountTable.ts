import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { parse } from 'csv-parse/sync';
import { DateTime } from 'luxon';
import { countsRecording } from '../../core/countsRecording.js';
import { digest } from '../../core/digest.js';
import type { ImportDraft } from '../../core/drafts.js';
import { DAY, MINUTE } from '../../core/duration.js';
import { ProdromeError } from '../../core/errors.js';
import { union } from '../../core/intervals.js';
import { median } from '../../core/summaries.js';

const MATLAB_DAY_OF_EPOCH = 719_529;

function readTime(text: string, zone: string): number {
  if (!/^[\d.]+$/.test(text)) return DateTime.fromISO(text.replace(' ', 'T'), { zone }).toMillis();
  const wall = Math.round(((Number(text) - MATLAB_DAY_OF_EPOCH) * DAY) / MINUTE) * MINUTE;
  return DateTime.fromMillis(wall, { zone: 'UTC' }).setZone(zone, { keepLocalTime: true }).toMillis();
}

/** A time column first, then count columns and optionally seizures per bin. */
export async function readCountTable(path: string, patientCode: string, timeZone: string): Promise<ImportDraft> {
  const text = await readFile(path, 'utf8');
  const [header, ...lines] = parse(text, { bom: true, trim: true, skip_empty_lines: true });
  const rows = lines
    .map(([time, ...cells], index) => {
      const row = { start: readTime(time, timeZone), values: cells.map((cell) => (cell === '' ? NaN : Number(cell))) };
      if (!Number.isNaN(row.start) && cells.every((cell) => Number.isFinite(Number(cell)))) return row;
      throw new ProdromeError('BAD_FILE', `${basename(path)}, row ${index + 2}: expected a time and numbers.`);
    })
    .sort((a, b) => a.start - b.start);
  const starts = Float64Array.from(rows, (row) => row.start);
  const bin = median(starts.subarray(1).map((start, index) => start - starts[index]));
  const columns = header
    .slice(1)
    .map((name, at) => ({ name, role: 'COUNT' as const, values: Float64Array.from(rows, (row) => row.values[at]) }));
  const seizures = columns.find(({ name }) => /^seizures?$/i.test(name));
  const counted = Array.from(seizures?.values ?? [], (count, at) => ({
    count,
    start: starts[at],
    end: starts[at] + bin,
  }));
  const counts = {
    starts,
    ends: starts.map((start) => start + bin),
    channels: columns.filter((column) => column !== seizures),
  };
  return {
    patientCode,
    timeZone,
    fingerprint: digest([text, timeZone]),
    source: 'counts',
    recording: countsRecording('counts', counts, []),
    seizures: counted.flatMap(({ count, start }) =>
      Array.from({ length: count }, () => ({ onset: start, offset: null, precision: bin })),
    ),
    observed: union(counted.filter(({ count }) => !Number.isNaN(count))),
  };
}
