import { realpath } from 'node:fs/promises';
import { resolve } from 'node:path';
import { ProdromeError } from '../../core/errors.js';
import { FileTree } from '../../formats/FileTree.js';
import type { Manifest } from './importAction.js';

/** Paths given over the API, relative to the import root. One outside it is answered as one that does not exist. */
export async function pathsUnderRoot(configured: string | undefined, given: readonly string[]): Promise<Manifest> {
  if (configured === undefined)
    throw new ProdromeError(
      'FORBIDDEN',
      'This server imports no paths. Set PRODROME_IMPORT_ROOT, or upload the files.',
      'paths',
    );
  const root = await realpath(configured).catch(() => {
    throw new ProdromeError('BAD_SETTING', 'PRODROME_IMPORT_ROOT names no folder.');
  });
  if (given.length === 0) throw new ProdromeError('BAD_USER_INPUT', 'Give at least one path.', 'paths');
  const tree = new FileTree(root);
  const paths = given.map((path) => resolve(root, path));
  for (const [index, path] of paths.entries()) {
    if ((await tree.entry(path)).kind === 'absent')
      throw new ProdromeError('NOT_FOUND', `Path ${index + 1} is no file or folder under the import root.`, 'paths');
  }
  return { root, paths };
}
