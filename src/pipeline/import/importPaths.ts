import { readdir, stat } from 'node:fs/promises';
import { basename, extname, join } from 'node:path';
import { ProdromeError } from '../../core/errors.js';
import { readCountTable } from '../../formats/tables/readCountTable.js';
import type { Store } from '../../store/Store.js';
import { storeDraft, type StoredDraft } from './storeDraft.js';

export interface ImportOptions {
  readonly patient?: string;
  readonly cohort?: string;
  readonly timeZone?: string;
}

export type FileReport = { readonly path: string } & (
  { readonly stored: StoredDraft } | { readonly error: ProdromeError }
);

async function filesUnder(path: string): Promise<string[]> {
  const info = await stat(path).catch(() => null);
  if (!info) throw new ProdromeError('NOT_FOUND', `${path}: there is no such file or folder.`);
  if (!info.isDirectory()) return [path];
  return (await readdir(path, { recursive: true }))
    .filter((name) => /\.csv$/i.test(name))
    .sort()
    .map((name) => join(path, name));
}

/** A refused file leaves nothing behind, and does not stop the others. */
export async function* importPaths(
  store: Store,
  paths: readonly string[],
  options: ImportOptions,
): AsyncGenerator<FileReport> {
  for (const path of (await Promise.all(paths.map(filesUnder))).flat()) {
    try {
      const draft = await readCountTable(
        path,
        options.patient ?? basename(path, extname(path)),
        options.timeZone ?? 'UTC',
      );
      yield { path, stored: await storeDraft(store, draft, options.cohort) };
    } catch (error) {
      if (!(error instanceof ProdromeError)) throw error;
      yield { path, error };
    }
  }
}
