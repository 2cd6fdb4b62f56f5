import type { AnnotationDraft } from '../../core/drafts.js';
import type { Finding } from '../../core/recording.js';
import { counted } from '../faults.js';
import { bareEdgeOf, isLooseSeizure, type Meaning, meaningOf, saysOnset, tellsType } from './seizureVocabulary.js';

/** A seizure in seconds from its recording's first sample. */
export interface SeizureMark {
  readonly from: number;
  readonly to: number | null;
  readonly type?: string;
}

const isClinical = (text: string): boolean => /\bclin/i.test(text);

interface OpenMark {
  readonly from: number;
  to: number | null;
  readonly text: string;
}

/** In seconds. */
const LONGEST_NOTED = 600;
const LONGEST_TO_BARE_END = 1800;

/** Ends the last seizure. Bare marks between a marked onset and its end were notes on that same seizure. */
function close(marks: OpenMark[], end: number): void {
  const at = marks.findLastIndex(({ to, text }) => to !== null || saysOnset(text));
  if (at >= 0 && marks[at].to === null && end - marks[at].from <= LONGEST_NOTED) marks.length = at + 1;
  marks[marks.length - 1].to = end;
}

/** Readers mark the electrical and the clinical onset of one seizure apart; the signs may come minutes late. */
function isSecondOnset(last: OpenMark, from: number, text: string): boolean {
  if (last.to !== null || isClinical(text) === isClinical(last.text)) return false;
  return from - last.from <= (/eeg|electr/i.test(last.text) && isClinical(text) ? LONGEST_NOTED / 2 : 60);
}

/** Where a recording is known to hold a seizure and no mark plainly says so: the mark that comes nearest. */
function impliedOnset(inOrder: readonly AnnotationDraft[]): AnnotationDraft | undefined {
  const isBare = (text: string): boolean => bareEdgeOf(text) === 'onset';
  return (
    inOrder.find(({ text }) => isBare(text) && !isClinical(text)) ??
    inOrder.find(({ text }) => isBare(text) || (/^(sz|seizure)/i.test(text) && isLooseSeizure(text)))
  );
}

/** The seizures among annotations. An offset mark ends the seizure before it. `isIctal`: it is known to hold one. */
export function seizureMarks(
  annotations: readonly AnnotationDraft[],
  ownWords: readonly string[] | undefined,
  findings: Finding[],
  isIctal = false,
): SeizureMark[] {
  const texts = new Set(annotations.map(({ text }) => text));
  const meanings = new Map<string, Meaning>(Array.from(texts, (text) => [text, meaningOf(text, ownWords)]));
  const marks: OpenMark[] = [];
  const left = { doubtful: 0, offsets: 0 };
  const inOrder = annotations.toSorted((a, b) => a.secondsIntoRecording - b.secondsIntoRecording);
  const implied = isIctal && ![...meanings.values()].includes('seizure') ? impliedOnset(inOrder) : undefined;
  if (implied) {
    const message = `The data set calls this recording ictal, so the mark at ${implied.secondsIntoRecording} s is taken for its seizure's onset.`;
    findings.push({ code: 'IMPLIED_SEIZURE', message });
  }
  for (const annotation of inOrder) {
    const { secondsIntoRecording: from, durationSeconds, text } = annotation;
    const meaning = annotation === implied ? 'seizure' : meanings.get(text);
    const last = marks.at(-1);
    if (meaning === 'doubtful') left.doubtful++;
    else if (meaning === 'other') {
      if (last?.to === null && from - last.from <= LONGEST_TO_BARE_END && bareEdgeOf(text) === 'offset')
        close(marks, from);
    } else if (meaning === 'offset') {
      if (last && last.to === null) close(marks, from);
      else if (!last || from > Number(last.to) + 60) left.offsets++;
    } else {
      const to = durationSeconds ? from + durationSeconds : null;
      if (!last || !(isSecondOnset(last, from, text) || from - last.from < 1 || from < (last.to ?? -Infinity)))
        marks.push({ from, to, text });
      else if (to !== null) last.to = Math.max(to, last.to ?? to);
    }
  }
  if (left.doubtful > 0) {
    const message = `Not counted: ${counted(left.doubtful, 'annotation')} with a doubtful mention of a seizure. To count one, give its text with --seizure-word.`;
    findings.push({ code: 'DOUBTFUL_SEIZURE', message });
  }
  if (left.offsets > 0) {
    const message = `Not counted: ${counted(left.offsets, 'seizure end')} with no onset before it in this recording.`;
    findings.push({ code: 'OFFSET_WITHOUT_ONSET', message });
  }
  return marks.map(({ from, to, text }) => ({ from, to, type: tellsType(text) ? text : undefined }));
}
