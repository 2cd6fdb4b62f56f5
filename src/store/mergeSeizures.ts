import { randomUUID } from 'node:crypto';
import type { SeizureDraft } from '../core/drafts.js';
import { MINUTE } from '../core/duration.js';
import { countBelow } from '../core/sorted.js';
import type { Transaction } from './database.js';
import { reportsOf, type SeizureReport, type SeizureRow } from './seizures.js';

type Times = Pick<SeizureReport, 'offset' | 'precision'> & { readonly onset: number };

function isTimed<T extends { onset: number | null }>(item: T): item is T & { onset: number } {
  return item.onset !== null;
}

function reach({ onset, offset, precision }: Times): number {
  return Math.max(MINUTE, precision ?? 0, (offset ?? onset) - onset);
}

/** They overlap, start within a minute of each other, or one lies in the other's bin. */
function isSameSeizure(a: Times, b: Times): boolean {
  const [first, second] = a.onset <= b.onset ? [a, b] : [b, a];
  const gap = second.onset - first.onset;
  if (first.precision !== null) return gap < first.precision;
  return gap <= MINUTE || second.onset < (first.offset ?? first.onset);
}

/** Pairs reported with stored seizures one to one, nearest first. */
function match(stored: readonly SeizureRow[], reported: readonly SeizureDraft[]): Map<number, SeizureRow> {
  const known = stored
    .flatMap((row) => [row, ...reportsOf(row)].filter(isTimed).map((times) => ({ row, times })))
    .sort((a, b) => a.times.onset - b.times.onset);
  const onsets = known.map(({ times }) => times.onset);
  const longest = known.reduce((most, { times }) => Math.max(most, reach(times)), 0);
  const pairs = reported.flatMap((draft, index) => {
    if (!isTimed(draft)) return [];
    return known
      .slice(countBelow(onsets, draft.onset - longest), countBelow(onsets, draft.onset + reach(draft) + 1))
      .filter(({ times }) => isSameSeizure(times, draft))
      .map(({ row, times }) => ({ index, row, distance: Math.abs(times.onset - draft.onset) }));
  });
  const matches = new Map<number, SeizureRow>();
  const taken = new Set<string>();
  for (const { index, row } of pairs.sort((a, b) => a.distance - b.distance)) {
    if (matches.has(index) || taken.has(row.id)) continue;
    matches.set(index, row);
    taken.add(row.id);
  }
  return matches;
}

/** Adds a source's seizures. One already known gains the source, and its times if they are finer. Gives how many were new. */
export async function mergeSeizures(
  transaction: Transaction,
  origin: { readonly patientId: string; readonly recordingId: string | null; readonly source: string },
  reported: readonly SeizureDraft[],
): Promise<number> {
  if (reported.length === 0) return 0;
  const { patientId, recordingId, source } = origin;
  const matches = match(await transaction.seizure.findMany({ where: { patientId } }), reported);
  const created: SeizureRow[] = [];
  for (const [index, { onset, offset, precision, secondsIntoRecording = null, type = null }] of reported.entries()) {
    const report: SeizureReport = { source, onset, offset, precision };
    const times = { onset, offset, precision, recordingId, secondsIntoRecording };
    const known = matches.get(index);
    if (!known) {
      created.push({ id: randomUUID(), patientId, ...times, type, sources: JSON.stringify([report]), removed: false });
      continue;
    }
    const reports = new Set([...reportsOf(known), report].map((each) => JSON.stringify(each)));
    const sources = `[${[...reports].join()}]`;
    if (sources === known.sources) continue;
    const isFiner = (precision ?? 0) < (known.precision ?? 0);
    const data = { sources, type: known.type ?? type, ...(isFiner ? times : {}) };
    await transaction.seizure.update({ where: { id: known.id }, data });
  }
  await transaction.seizure.createMany({ data: created });
  return created.length;
}
