import { basename } from 'node:path';
import type { AnnotationDraft, ImportDraft } from '../../core/drafts.js';
import { SECOND } from '../../core/duration.js';
import type { Channel, Finding } from '../../core/recording.js';
import { readBrainVision } from '../brainvision/readBrainVision.js';
import { readEdf } from '../edf/readEdf.js';
import { badFile, counted, quoted } from '../faults.js';
import type { FileTree } from '../FileTree.js';
import { checkLimit } from '../limits.js';
import { describeChannels } from '../signals/describeChannels.js';
import { readHead } from '../signals/readBlocks.js';
import { seizureMarks } from '../signals/seizureMarks.js';
import { absentSignal, type Signal } from '../signals/Signal.js';
import { signalDraft } from '../signals/signalDraft.js';
import type { ReadContext } from '../Source.js';
import { parseWallTime, type WrittenTime } from '../tables/parseWallTime.js';
import { isPlaceholder } from '../text/wallClock.js';
import type { BidsRun, TsvRow } from './BidsRun.js';

const EEG_TYPES = /^(s?eeg|ecog|dbs|ieeg)$/i;
/** What git-annex and Git LFS leave in place of content that has not been fetched. */
const POINTER = /^((\.\.\/)*\.git)?\/annex\/objects\/|^version https:\/\/git-lfs|^$/;

function describedSignal(sidecar: Record<string, unknown>, rows: readonly TsvRow[], events: readonly TsvRow[]): Signal {
  const rate = Number(sidecar.SamplingFrequency);
  let seconds = Number(sidecar.RecordingDuration ?? events.at(0)?.recordingduration);
  if (!(seconds > 0 && seconds < 1e9)) seconds = 0;
  // MNE-BIDS gives the time of the last sample, one short of the length.
  if (!Number.isInteger(seconds) && Math.abs(Math.ceil(seconds) - seconds - 1 / rate) < 0.1 / rate)
    seconds = Math.ceil(seconds);
  checkLimit('channels', rows.length);
  const stated = rows.flatMap((row) => {
    const sampleRate = Number(row.sampling_frequency) || rate;
    const sizes = { sampleRate, sampleCount: Math.round(seconds * sampleRate), sampleType: 'float32' as const };
    return sampleRate > 0 && sampleRate < Infinity
      ? [{ label: row.name ?? '', unit: row.units ?? '', gain: 1, offset: 0, ...sizes }]
      : [];
  });
  return absentSignal('bids', seconds * SECOND, describeChannels(stated, []));
}

async function signalOf(run: BidsRun, tree: FileTree): Promise<Signal | 'absent' | 'unread'> {
  const entry = await run.signalFile();
  if (!entry) return 'absent';
  if (!/\.([eb]df|vhdr)$/i.test(entry.name)) return 'unread';
  const isFetched = async (path: string | undefined): Promise<boolean> =>
    path !== undefined && !POINTER.test((await readHead(path, 100)).toString('latin1'));
  if (!(await isFetched(entry.path))) return 'absent';
  if (!/\.vhdr$/i.test(entry.name)) return readEdf(entry.path);
  const data = await tree.beside(entry.path, `${basename(run.basePath)}.eeg`);
  return (await isFetched(data?.path)) ? readBrainVision(entry.path, tree) : 'absent';
}

/** Rows are matched by name; by position where a converter has renamed some, as it does repeated labels. */
function withChannelTable(channels: readonly Channel[], rows: readonly TsvRow[], findings: Finding[]): Channel[] {
  const described = channels.map((channel, index) => {
    const row =
      rows.find(({ name }) => name?.toLowerCase() === channel.name.toLowerCase()) ??
      (rows.length === channels.length ? rows[index] : {});
    const isOther = row.type !== undefined && !EEG_TYPES.test(row.type);
    // Converters call every channel EEG by default, so a label such as EKG still counts against that.
    const role = isOther
      ? 'OTHER'
      : row.type && row.type.toUpperCase() !== 'EEG' && !/E[CK]G|EOG|EMG/i.test(channel.name)
        ? 'EEG'
        : channel.role;
    return { ...channel, role, usable: channel.usable && row.status?.toLowerCase() !== 'bad' } satisfies Channel;
  });
  const bad = described.filter(({ usable }, index) => usable !== channels[index].usable).length;
  if (bad > 0)
    findings.push({
      code: 'BAD_CHANNELS',
      message: `Marked bad, and left out of features: ${counted(bad, 'channel')}.`,
    });
  return described;
}

function annotationsOf(events: readonly TsvRow[], findings: Finding[]): AnnotationDraft[] {
  checkLimit('annotations', events.length);
  const timed = events.filter(({ onset }) => onset !== undefined);
  if (timed.length < events.length)
    findings.push({
      code: 'BAD_ANNOTATION',
      message: `Left out, for want of an onset: ${counted(events.length - timed.length, 'event')}.`,
    });
  return timed.map((event) => {
    const [onset, duration] = [event.onset, event.duration].map((cell) => Number(cell?.replace(',', '.')));
    if (!(Math.abs(onset) < 1e9))
      throw badFile(
        `its events.tsv, row ${events.indexOf(event) + 2}: ${quoted(event.onset ?? '')} is no onset in seconds.`,
      );
    const text = event.eventtype ?? event.trial_type ?? event.event_type ?? event.value ?? event.description ?? 'n/a';
    return { secondsIntoRecording: onset, durationSeconds: duration >= 0 && duration < 1e9 ? duration : null, text };
  });
}

function usableTime(text: string | undefined): WrittenTime | null {
  const time = parseWallTime(text ?? '', 'ymd');
  return Number.isNaN(time.wall) || time.isDateOnly || isPlaceholder(time.wall) ? null : time;
}

/** The start is `acq_time`, else the signal file's own, else SzCORE's `dateTime`. */
export async function readBidsRun(run: BidsRun, tree: FileTree, context: ReadContext): Promise<ImportDraft> {
  const [rows, events, scans] = [
    await run.tsv('channels.tsv'),
    await run.tsv('events.tsv'),
    await run.tsv('scans.tsv'),
  ];
  const found = await signalOf(run, tree);
  const signal =
    typeof found === 'string'
      ? describedSignal(await run.json(`${run.datatype}.json`), rows ?? [], events ?? [])
      : found;
  const findings: Finding[] = [];
  if (found === 'unread')
    findings.push({
      code: 'UNREAD_FORMAT',
      message: 'The signal is in a format that is not read. Convert it to EDF or BrainVision.',
    });
  const unannotated = (await run.sidecars('events.tsv', 'absent')).length > 0;
  if (unannotated)
    findings.push({
      code: 'UNANNOTATED',
      message: 'Its events.tsv is a dangling link, so it is not taken as seizure-free time.',
    });

  const scan = scans?.find(({ filename = '' }) => filename.replace(/^.*[\\/]|\.\w+$/g, '') === basename(run.basePath));
  const stated = usableTime(scan?.acq_time) ?? (signal.wallStart === null ? usableTime(events?.at(0)?.datetime) : null);
  const notes = annotationsOf(events ?? [], findings);
  const noted = new Set(notes.map(({ secondsIntoRecording, text }) => `${secondsIntoRecording.toFixed(2)} ${text}`));
  const ownNotes = signal.annotations.filter(
    ({ secondsIntoRecording, text }) => !noted.has(`${secondsIntoRecording.toFixed(2)} ${text}`),
  );
  const { Name: name } = await run.json('dataset_description.json');
  const placing = {
    patientCode: run.subject,
    dataSet: { kind: 'bids', place: [String(name), basename(run.basePath)] },
    start: stated?.offset == null ? undefined : stated.wall - stated.offset,
    marks: seizureMarks(notes, context.options.seizureWords, findings),
    notes,
    unannotated,
    findings,
  };
  const channels = withChannelTable(signal.channels, rows ?? [], findings);
  return signalDraft(
    { ...signal, wallStart: stated?.wall ?? signal.wallStart, channels, annotations: ownNotes },
    placing,
    context,
  );
}
