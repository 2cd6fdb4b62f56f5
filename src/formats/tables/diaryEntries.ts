import { counted } from '../faults.js';
import { bareEdgeOf, isLooseSeizure, meaningOf, namesSeizureType } from '../signals/seizureVocabulary.js';
import { bareHeader } from './columnRoles.js';
import type { Column } from './Table.js';
import type { TablePart } from './TablePart.js';

const OTHER_ENTRY =
  /\b(medi[ck]\w*|meds?|drugs?|dose|dosage|pills?|tablets?|rescue|missed|sleep|slept|nap|notes?|comments?|mood|appointment|visit|exercise|alcohol|stress|menstr\w*|period|side effects?|headache|migraine|trigger|magnet|check ?in|none)\b|\d ?mg\b/i;
const DRUG =
  /(azepam|azolam|obazam|racetam|azepine|trigine|samide|iramate|ampanel|obamate|barbital|toin|gabalin|pentin)e?\b|\b(valpro|keppra|lamictal|tegretol|vimpat|depak|epilim|onfi\b|ativan|diastat)/i;
/** What follows "seizure" in "seizure during sleep" or "seizure, rescue dose given". */
const CIRCUMSTANCE = /(?<=seizures?|\bsz)\s?([,;(]|\s-\s|\b(during|after|before|while|in|at|on|from|with)\b).*/i;
const LAY_WORD = /^(fit|drop attack|drop|status epilepticus)$/i;
const NO_SEIZURE = /^(no (seizures?|sz)|seizure.free)( today| day)?\W*$/i;

const JUST_SEIZURE = /^(seizures?|sz)$/i;

type Verdict = 'seizure' | 'offset' | 'other' | 'doubtful' | 'unknown' | 'blank';

function verdictOn(text: string, ownWords: readonly string[] | undefined): Verdict {
  if (text === '') return 'blank';
  const meaning = meaningOf(text, ownWords);
  if (meaning === 'seizure' || meaning === 'offset') return meaning;
  if (namesSeizureType(text) || LAY_WORD.test(text)) return 'seizure';
  const edge = bareEdgeOf(text);
  if (edge) return edge === 'onset' ? 'seizure' : 'offset';
  const subject = text.replaceAll('_', ' ').replace(CIRCUMSTANCE, '');
  if (OTHER_ENTRY.test(subject) || DRUG.test(subject)) return 'other';
  if (meaning === 'other' && /seizure|\bsz\b|pnes|psychogenic|non.?epileptic/i.test(text)) return 'other';
  // In a diary, "seizure at school" is a seizure.
  if (isLooseSeizure(text)) return 'seizure';
  return meaning === 'doubtful' || text.includes('?') ? 'doubtful' : 'unknown';
}

/** Whether a column of any name tells each row's kind: all are filled, some say just "seizure", and some do not. */
export function sortsEntries({ cells }: Column): boolean {
  const isSeizure = (text: string): boolean => JUST_SEIZURE.test(text);
  return cells.some(isSeizure) && !cells.every(isSeizure) && !cells.includes('');
}

function verdictsOf(column: Column, { options, columns }: TablePart): Verdict[] {
  const known = new Map([...new Set(column.cells)].map((text) => [text, verdictOn(text, options.seizureWords)]));
  const verdicts = column.cells.map((text) => known.get(text) as Verdict);
  // A column of seizure types may be in the patient's own words; one that tells seizures from other entries may not.
  const isOfTypes = /^(seizure|sz)/.test(bareHeader(column.name));
  const saysSeizure = column.cells.some((text) => JUST_SEIZURE.test(text));
  const namesSeizures = column === columns.entry && [...known.keys()].some((text) => meaningOf(text) === 'seizure');
  const isMixed =
    !isOfTypes && (saysSeizure || namesSeizures || verdicts.includes('other') || Boolean(options.seizureWords));
  return verdicts.map((verdict) => {
    if (verdict !== 'unknown' && verdict !== 'blank') return verdict;
    return !isMixed || (verdict === 'blank' && !saysSeizure) ? 'seizure' : 'unknown';
  });
}

/** Tells the rows that leave every column about seizures blank, and give a dose or deny a seizure in another. */
function asideOf({ entry, type, duration, end, seizures, others }: TablePart['columns']): (row: number) => boolean {
  const own = [entry, type, duration, end, seizures].flatMap((column) => (column?.cells.some(Boolean) ? [column] : []));
  const isOfDoses = ({ name, cells }: Column): boolean =>
    /^(medic|meds?$|drug|dos[ea])/.test(bareHeader(name)) &&
    !cells.some((cell) => /^(y|n|yes|no|true|false)$/i.test(cell));
  const doses = own.length > 0 ? others.filter(isOfDoses).filter(({ cells }) => cells.includes('')) : [];
  return (row) =>
    own.every(({ cells }) => cells[row] === '') &&
    (doses.some(({ cells }) => cells[row] !== '') || others.some(({ cells }) => NO_SEIZURE.test(cells[row])));
}

/** What each row of a diary notes: a seizure, the end of one, or something else such as a dose. */
export function diaryEntries(part: TablePart, rowCount: number): ('seizure' | 'offset' | 'other')[] {
  const { entry, type } = part.columns;
  const [first, second] = [entry, type].flatMap((column) => (column ? [verdictsOf(column, part)] : []));
  const isAside = asideOf(part.columns);
  const verdicts = Array.from({ length: rowCount }, (_, row): Verdict => {
    if (isAside(row)) return 'other';
    const verdict = first?.[row] ?? 'seizure';
    const isDenied =
      second && (second[row] === 'doubtful' || (second[row] === 'other' && !/seizure/i.test(entry?.cells[row] ?? '')));
    return verdict === 'seizure' && isDenied ? second[row] : verdict;
  });
  const rowsWith = (...wanted: Verdict[]): number[] =>
    verdicts.flatMap((verdict, row) => (wanted.includes(verdict) ? [part.columns.all[0].table.rowNumbers[row]] : []));
  const [others, unsure] = [rowsWith('other'), rowsWith('doubtful', 'unknown')];
  if (others.length > 0)
    part.findings.push({
      code: 'OTHER_ENTRIES',
      message: `Not seizures: ${counted(others.length, 'entry')}, such as row ${others[0]}.`,
    });
  if (unsure.length > 0) {
    const message = `Not counted, as not plainly seizures: ${counted(unsure.length, 'entry')}, such as row ${unsure[0]}. To count one, give its text with --seizure-word.`;
    part.findings.push({ code: 'DOUBTFUL_SEIZURE', message });
  }
  return verdicts.map((verdict) => (verdict === 'seizure' || verdict === 'offset' ? verdict : 'other'));
}
