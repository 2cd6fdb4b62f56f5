import type { Finding } from '../../core/recording.js';
import { badFile, quoted } from '../faults.js';
import { timeOfDay } from '../text/wallClock.js';
import type { ListedFile } from './parseChbSummary.js';

export interface SienaFile extends ListedFile {
  /** In seconds since midnight. */
  readonly seizures: readonly { readonly start: number; readonly end: number | null }[];
}

interface Growing {
  name: string;
  start: number | null;
  end: number | null;
  findings: Finding[];
  seizures: { start: number; end: number | null }[];
}

/** Of two times on a line, the one marked electrical, else the first. */
function timeIn(value: string, line: number, findings: Finding[]): number {
  const joined = value.replace(/(?<![\d.:])(\d) (?=\d[.:])/g, '$1');
  const times = [...joined.matchAll(/(?<!\d)(\d{1,2}) ?[.:] ?(\d\d) ?[.:] ?(\d\d)(?!\d)(\D*)/g)];
  const electrical = times.find((time) => /ele[ct]tr/i.test(time[4]));
  const chosen = electrical ?? times.at(0);
  const seconds = chosen ? timeOfDay(Number(chosen[1]), Number(chosen[2]), Number(chosen[3])) / 1000 : NaN;
  if (Number.isNaN(seconds)) throw badFile(`line ${line}: ${quoted(value.trim())} is no time of day.`);
  if (times.length > 1) {
    const message = `Line ${line} of the list gives ${times.length} times; the ${electrical ? 'electrical onset' : 'first'} is used.`;
    findings.push({ code: 'SEVERAL_TIMES', message });
  }
  return seconds;
}

/** The entries of a Seizures-list-PNxx.txt (Detti 2020). A file's name and times hold until the next name. */
export function parseSienaList(text: string): SienaFile[] {
  const files = new Map<string, Growing>();
  let file: Growing | undefined;
  for (const [index, line] of text.split('\n').entries()) {
    const name = /^\s*File ?name\s*:(.*)/i.exec(line)?.[1].trim();
    if (name !== undefined) {
      file = files.get(sienaName(name)) ?? { name, start: null, end: null, findings: [], seizures: [] };
      files.set(sienaName(name), file);
    }
    const parts = /^\s*(Registration|Seizure)? *(start|end) +time *:?(.*)/i.exec(line);
    if (!parts) continue;
    if (!file) throw badFile(`line ${index + 1}: a time comes before any file name.`);
    const time = timeIn(parts[3], index + 1, file.findings);
    const [edge, last] = [parts[2].toLowerCase() as 'start' | 'end', file.seizures.at(-1)];
    if (parts[1]?.toLowerCase() === 'registration') file[edge] ??= time;
    else if (edge === 'start') file.seizures.push({ start: time, end: null });
    else if (last?.end === null) last.end = time;
    else throw badFile(`line ${index + 1}: a seizure ends that did not start.`);
  }
  if (files.size === 0) throw badFile('this is no Siena seizure list: it has no "File name:" line.');
  return [...files.values()];
}

/** The lists write PNO6-1 for PN06-1, and PN01 or PN11- for the only file, PN01-1 or PN11-1. */
export function sienaName(name: string): string {
  const stem = name.toUpperCase().replace(/\.EDF$|\s/g, '');
  return stem.replace(/^PN[O\d]+/, (code) => code.replaceAll('O', '0')).replace(/^(PN\d+)-?$/, '$1-1');
}
