import { rmdir, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { DAY, HOUR } from '../../core/duration.js';
import type { Store } from '../Store.js';
import { GRACE, temporaryLeftovers, unnamedLeftovers } from './leftovers.js';

const INTERVAL = 6 * HOUR;
const JOB_MEMORY = 30 * DAY;
const MARKER = 'tmp/swept';

async function remove({ folder }: Store, paths: readonly string[]): Promise<void> {
  for (const path of paths) await folder.remove(path);
  // These two kinds of folder belong to one piece of work, so nobody else is about to write there.
  for (const parent of new Set(paths.map((path) => dirname(path)))) {
    if (parent.split('/').length > (parent.startsWith('facts/') ? 2 : 3))
      await rmdir(folder.resolve(parent)).catch(() => undefined);
  }
}

/** Removes what crashes left behind, and the records of jobs that ended, or that nobody could run, long ago. Gives the paths removed. */
export async function sweep(store: Store, grace = GRACE): Promise<string[]> {
  const leftovers = [...(await temporaryLeftovers(store)), ...(await unnamedLeftovers(store, grace))];
  await remove(store, leftovers);
  const now = Date.now();
  await store.db.job.deleteMany({
    where: {
      OR: [
        { state: { not: 'RUNNING' }, updatedAt: { lt: now - JOB_MEMORY } },
        { state: { not: 'RUNNING' }, parentId: { not: null }, updatedAt: { lt: now - GRACE } },
      ],
    },
  });
  return leftovers;
}

/** Cheap enough for every command: dead processes' unfinished files go at once, and the rest every few hours. */
export async function sweepIfDue(store: Store): Promise<void> {
  const marker = store.folder.resolve(MARKER);
  const sweptAt = await stat(marker).then(
    ({ mtimeMs }) => mtimeMs,
    () => 0,
  );
  if (Date.now() - sweptAt < INTERVAL) return remove(store, await temporaryLeftovers(store));
  await writeFile(marker, '');
  await sweep(store);
}
