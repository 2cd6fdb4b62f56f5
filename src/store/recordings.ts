import type { Channel, ClipLabel, Finding, Recording, RecordingKind, Segment, SignalFile } from '../core/recording.js';
import { inBatches } from './batches.js';
import type { Recording as RecordingRow } from './generated/sqlite/client.js';
import type { Store } from './Store.js';

export function recordingOfRow(row: RecordingRow): Recording {
  return {
    ...row,
    kind: row.kind as RecordingKind,
    channels: JSON.parse(row.channels) as Channel[],
    segments: JSON.parse(row.segments) as Segment[],
    findings: JSON.parse(row.findings) as Finding[],
    clip: row.clip === null ? null : (JSON.parse(row.clip) as ClipLabel),
    files: JSON.parse(row.files) as SignalFile[],
  };
}

export function rowOfRecording(recording: Recording): RecordingRow {
  return {
    ...recording,
    channels: JSON.stringify(recording.channels),
    segments: JSON.stringify(recording.segments),
    findings: JSON.stringify(recording.findings),
    clip: recording.clip && JSON.stringify(recording.clip),
    files: JSON.stringify(recording.files),
  };
}

/** In time order; those without a clock last, in the order imported. */
export async function findRecordings(
  store: Store,
  by: 'id' | 'patientId',
  ids: readonly string[],
): Promise<Recording[]> {
  const rows = await inBatches(ids, (batch) =>
    store.db.recording.findMany({
      where: { [by]: { in: batch } },
      orderBy: [{ start: { sort: 'asc', nulls: 'last' } }, { importedAt: 'asc' }, { id: 'asc' }],
    }),
  );
  return rows.map(recordingOfRow);
}
