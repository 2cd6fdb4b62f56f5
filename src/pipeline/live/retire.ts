import { utimes } from 'node:fs/promises';
import type { Store } from '../../store/Store.js';

/** A job may still be reading files that no row names any more. The sweep takes them once they are old, so they start anew. */
export async function retire(store: Store, paths: readonly string[]): Promise<void> {
  const now = new Date();
  await Promise.allSettled(paths.map((path) => utimes(store.folder.resolve(path), now, now)));
}
