import type { Finding } from '../../core/recording.js';
import { badFile, quoted } from '../faults.js';
import type { SeizureMark } from '../signals/seizureMarks.js';

/** What a data set's list says of one signal file. */
export interface ListedFile {
  readonly name: string;
  /** In seconds since midnight. */
  readonly start: number | null;
  readonly end: number | null;
  readonly findings: readonly Finding[];
}

export interface ChbFile extends ListedFile {
  readonly marks: readonly SeizureMark[];
}

/** Hours may run past 24, and may lack their leading zero. */
function clockIn(block: string, edge: string): number | null {
  const parts = new RegExp(`File\\s+${edge}\\s+Time\\s*:\\s*(\\d{1,2}):(\\d{1,2}):(\\d{1,2})`, 'i').exec(block);
  return parts && (Number(parts[1]) * 3600 + Number(parts[2]) * 60 + Number(parts[3])) % 86_400;
}

function parseBlock(block: string): ChbFile {
  const name = block.slice(0, (block + '\n').indexOf('\n')).trim();
  // The numbers in "Seizure 2 End Time" are sometimes wrong, so lines are paired by position.
  const lines = [...block.matchAll(/^[ \t]*Seizure[ \d]*(Start|End) +Time *:(.*)$/gim)];
  const seconds = lines.map(([, edge, value], at) => {
    const number = /^\s*(\d{1,9}(?:\.\d+)?)\s*(?:s|secs?|seconds?)?\s*$/i.exec(value)?.[1];
    if (number === undefined) throw badFile(`entry ${quoted(name)}: ${quoted(value.trim())} is no number of seconds.`);
    if ((edge.toLowerCase() === 'start') !== (at % 2 === 0))
      throw badFile(`entry ${quoted(name)}: its seizure starts and ends do not alternate.`);
    return Number(number);
  });
  const findings: Finding[] = [];
  const marks = seconds.flatMap((from, at): SeizureMark[] => {
    if (at % 2 === 1) return [];
    if (seconds[at + 1] >= from) return [{ from, to: seconds[at + 1] }];
    findings.push({
      code: 'BAD_SEIZURE_END',
      message: `The seizure at ${from} s has no end after it; its end is left unknown.`,
    });
    return [{ from, to: null }];
  });
  const declared = /Number of Seizures in File\s*:\s*(\d+)/i.exec(block)?.[1];
  if (Number(declared) !== marks.length) {
    const message = `The summary declares ${declared ?? 'no number of'} seizures, and lists ${marks.length}; those listed are kept.`;
    findings.push({ code: 'SEIZURE_COUNT', message });
  }
  return { name, start: clockIn(block, 'Start'), end: clockIn(block, 'End'), marks, findings };
}

/** The entries of a chbNN-summary.txt (Shoeb 2009). */
export function parseChbSummary(text: string): ChbFile[] {
  const files = text
    .split(/^[ \t]*File +Name *:/im)
    .slice(1)
    .map(parseBlock);
  if (files.length === 0) throw badFile('this is no CHB-MIT summary: it has no "File Name:" line.');
  return files;
}
