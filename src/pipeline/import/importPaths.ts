import { resolve } from 'node:path';
import type { ImportDraft, RecordingDraft, SampleChunk } from '../../core/drafts.js';
import { ProdromeError } from '../../core/errors.js';
import { type Entry, FileTree } from '../../formats/FileTree.js';
import { findSources } from '../../formats/findSources.js';
import { pathsOf, type ReadContext, type ReadOptions, type Source } from '../../formats/Source.js';
import { findPatients, type Scope } from '../../store/patients.js';
import type { Store } from '../../store/Store.js';
import { CLOCK_CONFLICT, mostlyOverlap } from './checkClock.js';
import type { ImportEntry } from './ImportEntry.js';
import { planDraft } from './planDraft.js';
import { storeDraft } from './storeDraft.js';
import { summaryOf } from './summaryOf.js';
import { removeInterruptedFiles } from './unfinishedFiles.js';

export interface ImportOptions extends ReadOptions {
  readonly cohort?: string;
  readonly dryRun?: boolean;
}

export interface ImportSetting {
  /** A real path; no file outside it is read, whatever links and headers say. */
  readonly root?: string;
  readonly scope?: Scope;
  readonly onProgress?: (share: number) => void;
}

/** What storing any source costs, as the bytes of signal that take as long. */
const OVERHEAD = 2 ** 20;
const UNREADABLE: Record<string, string> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  ENOENT: 'it is gone',
  EISDIR: 'it is a folder',
};

function refusal(path: string, thrown: unknown): ImportEntry {
  const cause = UNREADABLE[(thrown as NodeJS.ErrnoException).code ?? ''];
  const error = cause ? new ProdromeError('BAD_FILE', `cannot be read: ${cause}.`) : thrown;
  if (!(error instanceof ProdromeError)) throw error;
  return {
    path,
    status: 'REFUSED',
    findings: [],
    error: { code: error.code, message: error.message, field: error.field ?? null },
  };
}

function withProgress(draft: ImportDraft, report: (share: number) => void): ImportDraft {
  const { recording } = draft;
  if (!recording?.samples) return draft;
  const { samples, channels } = recording;
  async function* reported(): AsyncGenerator<SampleChunk> {
    let done = 0;
    for await (const chunk of samples()) {
      yield chunk;
      report((done += chunk[0].length) / channels[0].sampleCount);
    }
  }
  return { ...draft, recording: { ...recording, samples: reported } };
}

class Importer implements ReadContext {
  /** What a dry run would have stored by now. */
  private readonly previewed = new Map<string, { timeZone: string; recordings: RecordingDraft[] }>();

  constructor(
    private readonly store: Store,
    readonly options: ImportOptions,
    private readonly scope: Scope,
  ) {}

  async zoneOf(code: string): Promise<string> {
    const zone = this.options.timeZone ?? this.previewed.get(code)?.timeZone;
    return zone ?? (await findPatients(this.store, 'code', [code], this.scope)).at(0)?.timeZone ?? 'UTC';
  }

  async run(source: Source, report: (share: number) => void): Promise<ImportEntry[]> {
    const drafts = await source.read(this);
    // Every patient of a table is checked before any is stored.
    if (drafts.length > 1) for (const draft of drafts) await planDraft(this.store, draft, this.scope);
    const entries: ImportEntry[] = [];
    for (const draft of drafts) {
      const result = await (this.options.dryRun ? this.preview(draft) : this.keep(withProgress(draft, report)));
      const content = { source: draft.source, summary: summaryOf(draft), seizures: draft.seizures.length };
      entries.push({ path: source.path, patient: draft.patientCode, ...content, ...result });
    }
    return entries;
  }

  private async keep(draft: ImportDraft): Promise<Omit<ImportEntry, 'path'>> {
    const stored = await storeDraft(this.store, draft, this.options.cohort, this.scope);
    const { patientId, seizuresAdded, findings } = stored;
    return {
      status: stored.replaced ? 'UPDATED' : stored.isNew ? 'IMPORTED' : 'UNCHANGED',
      patientId,
      seizuresAdded,
      findings,
    };
  }

  private async preview(draft: ImportDraft): Promise<Omit<ImportEntry, 'path'>> {
    const { isKnown, earlier, patient } = await planDraft(this.store, draft, this.scope);
    const { recording, patientCode } = draft;
    const { timeZone, recordings } = this.previewed.get(patientCode) ?? { timeZone: patient.timeZone, recordings: [] };
    const conflicts = recording && recordings.some((other) => mostlyOverlap(recording, other)) ? [CLOCK_CONFLICT] : [];
    if (recording?.kind === 'EEG') recordings.push({ ...recording, annotations: [], samples: undefined });
    this.previewed.set(patientCode, { timeZone: draft.details?.timeZone ?? timeZone, recordings });
    const findings = [...(recording?.findings ?? draft.findings ?? []), ...conflicts];
    return { status: isKnown ? 'UNCHANGED' : earlier ? 'UPDATED' : 'IMPORTED', findings };
  }
}

/**
 * Imports files and folders, a source at a time. A refused source leaves nothing behind and does not stop the others;
 * one that is stored already is passed over, which is how an interrupted import resumes.
 */
export async function* importPaths(
  store: Store,
  paths: readonly string[],
  options: ImportOptions,
  { root, scope = null, onProgress }: ImportSetting = {},
): AsyncGenerator<ImportEntry> {
  if (!options.dryRun) await removeInterruptedFiles(store);
  const tree = new FileTree(root);
  const named = new Set(paths.map((path) => resolve(path)));
  const files = new Map<string, Entry>();
  for (const path of named) {
    try {
      const entry = await tree.entry(path);
      if (entry.kind === 'absent') throw new ProdromeError('NOT_FOUND', 'there is no such file or folder.');
      for (const file of entry.kind === 'folder' ? await tree.walk(path) : [entry]) files.set(file.path, file);
    } catch (error) {
      yield refusal(path, error);
    }
  }

  const sources = await findSources([...files.values()], tree, named);
  const weights = sources.map((one) =>
    [one.path, ...(one.uses ?? [])].reduce((sum, path) => sum + (files.get(path)?.bytes ?? 0), OVERHEAD),
  );
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const importer = new Importer(store, options, scope);
  let done = 0;
  for (const [index, source] of sources.entries()) {
    const report = (share: number): void => onProgress?.((done + share * weights[index]) / total);
    const entries = await importer.run(source, report).catch((error: unknown) => [refusal(source.path, error)]);
    yield* entries.length > 0 ? entries : [{ path: source.path, status: 'SKIPPED' as const, findings: [] }];
    report(1);
    done += weights[index];
  }
  const used = new Set(sources.flatMap(pathsOf));
  for (const path of files.keys()) if (!used.has(path)) yield { path, status: 'SKIPPED', findings: [] };
}
