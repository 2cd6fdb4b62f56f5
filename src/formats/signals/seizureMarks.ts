import type { AnnotationDraft } from '../../core/drafts.js';
import type { Finding } from '../../core/recording.js';
import { counted } from '../faults.js';
import { type Meaning, meaningOf, saysOnset, tellsType } from './seizureVocabulary.js';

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

/** Ends the last seizure. Bare marks between a marked onset and its end were notes on that same seizure. */
function close(marks: OpenMark[], end: number): void {
  const at = marks.findLastIndex(({ to, text }) => to !== null || saysOnset(text));
  if (at >= 0 && marks[at].to === null && end - marks[at].from <= LONGEST_NOTED) marks.length = at + 1;
  marks[marks.length - 1].to = end;
}

/** The seizures among annotations. An offset mark ends the seizure before it. */
export function seizureMarks(
  annotations: readonly AnnotationDraft[],
  ownWords: readonly string[] | undefined,
  findings: Finding[],
): SeizureMark[] {
  const meanings = new Map<string, Meaning>();
  const marks: OpenMark[] = [];
  const left = { doubtful: 0, offsets: 0 };
  const inOrder = annotations.toSorted((a, b) => a.secondsIntoRecording - b.secondsIntoRecording);
  for (const { secondsIntoRecording: from, durationSeconds, text } of inOrder) {
    const meaning = meanings.get(text) ?? meaningOf(text, ownWords);
    meanings.set(text, meaning);
    const last = marks.at(-1);
    if (meaning === 'doubtful') left.doubtful++;
    else if (meaning === 'offset') {
      if (last && last.to === null) close(marks, from);
      else if (!last || from > Number(last.to) + 60) left.offsets++;
    } else if (meaning === 'seizure') {
      const to = durationSeconds ? from + durationSeconds : null;
      // Readers mark the electrical and the clinical onset of one seizure apart.
      const isSecondOnset = last?.to === null && from - last.from <= 60 && isClinical(text) !== isClinical(last.text);
      if (!last || !(isSecondOnset || from - last.from < 1 || from < (last.to ?? -Infinity)))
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
