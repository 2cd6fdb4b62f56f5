import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { Scope } from '../../store/patients.js';
import type { Store } from '../../store/Store.js';
import type { Action } from '../Task.js';
import { type ImportEntry, type ImportTotals, totalsOf } from './ImportEntry.js';
import type { ImportOptions } from './checkImportOptions.js';

/** File names can hold a patient's name, so they are kept in a work folder, never in the job's row or its report. */
export interface Manifest {
  readonly root: string;
  readonly paths: readonly string[];
  /** Of an upload: its files in the order sent. */
  readonly order?: readonly string[];
}

export interface ImportJob {
  /** The name of the work folder in tmp/. */
  readonly folder: string;
  readonly options: ImportOptions;
  readonly scope: Scope;
  readonly actor: string;
}

export interface ImportReport extends ImportTotals {
  readonly dryRun: boolean;
  readonly entries: readonly Omit<ImportEntry, 'path' | 'patientId'>[];
}

const MANIFEST = 'manifest.json';

/** Gives the name of the folder, for the job. */
export async function writeManifest(workFolder: string, manifest: Manifest): Promise<string> {
  await mkdir(workFolder, { recursive: true });
  await writeFile(join(workFolder, MANIFEST), JSON.stringify(manifest));
  return basename(workFolder);
}

async function runImport(
  store: Store,
  job: ImportJob,
  folder: string,
  onProgress: (share: number) => void,
): Promise<ImportReport> {
  const { importPaths } = await import('./importPaths.js');
  const { root, paths, order } = JSON.parse(await readFile(join(folder, MANIFEST), 'utf8')) as Manifest;
  const { options, scope, actor } = job;
  const entries: ImportEntry[] = [];
  for await (const entry of importPaths(store, paths, options, { root, order, scope, actor, onProgress }))
    entries.push(entry);
  return {
    dryRun: options.dryRun ?? false,
    ...totalsOf(entries),
    entries: entries.map(({ path, patientId, ...shown }) => shown),
  };
}

/** If its worker is killed, the folder stays, and the next attempt passes over what is stored. */
export const importAction: Action<ImportJob, ImportReport> = {
  name: 'import',
  run(job, { store, progress }) {
    const folder = store.folder.resolve(`tmp/${job.folder}`);
    return runImport(store, job, folder, progress).finally(() => rm(folder, { recursive: true, force: true }));
  },
};
