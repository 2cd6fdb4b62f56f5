import { SECOND } from '../../core/duration.js';
import type { Finding } from '../../core/recording.js';
import { lengthOf } from '../../core/segments.js';
import { badFile, quoted } from '../faults.js';
import type { SeizureMark } from '../signals/seizureMarks.js';
import type { Signal } from '../signals/Signal.js';
import { type ListedDataSet, secondsUntil } from './listedSources.js';
import { parseSienaList, type SienaFile, sienaName } from './parseSienaList.js';

function marksOf(file: SienaFile, { wallStart, segments }: Signal, findings: Finding[]): SeizureMark[] {
  const anchor = wallStart === null ? file.start : wallStart / SECOND;
  if (anchor === null)
    throw badFile(`entry ${quoted(file.name)}: neither the list nor a header says when the recording starts.`);
  if (wallStart !== null && new Date(wallStart).toISOString().includes('-01-01T')) {
    const message = "Its date is a stand-in, so the time between this patient's recordings is not the true one.";
    findings.push({ code: 'DEIDENTIFIED_DATE', message });
  }
  const listedEnd = file.end === null ? 0 : secondsUntil(anchor, file.end);
  const length = Math.max(lengthOf(segments) / SECOND, listedEnd) || Infinity;
  return file.seizures.map(({ start, end }) => {
    const from = secondsUntil(anchor, start);
    const to = end === null ? null : from + secondsUntil(start, end);
    if (to === null || to <= length) return { from, to };
    const message = `The seizure at ${from} s is listed as ending after its recording; its end is left unknown.`;
    findings.push({ code: 'BAD_SEIZURE_END', message });
    return { from, to: null };
  });
}

/** The Siena Scalp EEG Database (Detti 2020). Its lists give times of day, which are anchored to each file's header. */
export const siena: ListedDataSet<SienaFile> = {
  kind: 'siena',
  listName: /^Seizures?-list-(PN[O\d]\d)\.txt$/i,
  signalName: /^(PN[O\d]\d)(?:-[\d.]*)?\.edf$/i,
  codeOf: (code) => code.toUpperCase().replace('O', '0'),
  keyOf: sienaName,
  parse: parseSienaList,
  marksOf,
};
