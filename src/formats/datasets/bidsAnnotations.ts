import type { AnnotationDraft } from '../../core/drafts.js';
import type { Finding } from '../../core/recording.js';
import { badFile, counted, quoted } from '../faults.js';
import { checkLimit } from '../limits.js';
import { meaningOf } from '../signals/seizureVocabulary.js';
import type { TsvRow } from './BidsRun.js';

/** The columns that may say what an event is, the surest first. */
const NAMING = 'eventtype trial_type event_type value description label annotation event type sub_type'.split(' ');
const SAYS_NOTHING = /^(-?[\d.]+|annotations?|comments?|events?|markers?|notes?)$/i;
const EDGE = /^(onset|start|begin|offset|end|stop)$/i;

/** What events.json says that a column's code stands for, where that mentions a seizure. */
function levelOf(sidecar: Record<string, unknown>, column: string, code: string): string | undefined {
  const described = Object.entries(sidecar).find(([name]) => name.toLowerCase() === column)?.[1];
  const level = (described as { Levels?: Record<string, unknown> } | null | undefined)?.Levels?.[code];
  const text = typeof level === 'string' ? level : (level as { Description?: unknown } | null | undefined)?.Description;
  return typeof text === 'string' && meaningOf(text) !== 'other' ? text : undefined;
}

function textOf(event: TsvRow, sidecar: Record<string, unknown>): string {
  const cells = NAMING.flatMap((column) => {
    const cell = event[column];
    return cell === undefined ? [] : [(/^\d+$/.test(cell) ? levelOf(sidecar, column, cell) : undefined) ?? cell];
  });
  const text = cells.find((cell) => !SAYS_NOTHING.test(cell)) ?? cells.at(0) ?? 'n/a';
  // One column may name the event, and another which edge of it the row is.
  const edge = cells.find((cell) => EDGE.test(cell) && !text.toLowerCase().includes(cell.toLowerCase()));
  return edge ? `${text} ${edge}` : text;
}

/** The rows of an events.tsv, with the help of its events.json. */
export function bidsAnnotations(
  events: readonly TsvRow[],
  sidecar: Record<string, unknown>,
  findings: Finding[],
): AnnotationDraft[] {
  checkLimit('annotations', events.length);
  const timed = events.filter(({ onset }) => onset !== undefined);
  if (timed.length < events.length)
    findings.push({
      code: 'BAD_ANNOTATION',
      message: `Left out, for want of an onset: ${counted(events.length - timed.length, 'event')}.`,
    });
  return timed.map((event) => {
    const [onset, stated, offset] = [event.onset, event.duration, event.offset].map((cell) =>
      Number(cell?.replace(',', '.')),
    );
    if (!(Math.abs(onset) < 1e9))
      throw badFile(
        `its events.tsv, row ${events.indexOf(event) + 2}: ${quoted(event.onset ?? '')} is no onset in seconds.`,
      );
    const duration = Number.isNaN(stated) ? offset - onset : stated;
    const durationSeconds = duration >= 0 && duration < 1e9 ? duration : null;
    return { secondsIntoRecording: onset, durationSeconds, text: textOf(event, sidecar) };
  });
}
