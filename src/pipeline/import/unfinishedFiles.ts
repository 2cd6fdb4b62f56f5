import { readdir, readFile, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import type { Store } from '../../store/Store.js';

// A recording's files are written before its row. A note in tmp/ names them meanwhile, so that those of a process
// that was killed can be found and removed.

interface Note {
  readonly directory: string;
  readonly host: string;
  readonly pid: number;
}

const PREFIX = 'importing-';

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

async function settle(store: Store, directory: string, noteName: string): Promise<void> {
  const [, patientId] = directory.split('/');
  const isUsed = await store.db.recording.count({ where: { patientId, files: { contains: directory } } });
  if (!isUsed) await store.folder.remove(directory);
  await store.folder.remove(`tmp/${noteName}`);
}

/** Runs work that writes files under `facts/<patient id>/<id>`. They stay only if a recording then names them. */
export async function withUnfinishedFiles<T>(
  store: Store,
  patientId: string,
  id: string,
  work: (directory: string) => Promise<T>,
): Promise<T> {
  const note: Note = { directory: `facts/${patientId}/${id}`, host: hostname(), pid: process.pid };
  await writeFile(store.folder.resolve(`tmp/${PREFIX}${id}`), JSON.stringify(note));
  return work(note.directory).finally(() => settle(store, note.directory, `${PREFIX}${id}`));
}

export async function removeInterruptedFiles(store: Store): Promise<void> {
  for (const name of (await readdir(store.folder.resolve('tmp'))).filter((each) => each.startsWith(PREFIX))) {
    const note = await readFile(store.folder.resolve(`tmp/${name}`), 'utf8')
      .then((text) => JSON.parse(text) as Note)
      .catch(() => null);
    if (note?.host === hostname() && !isRunning(note.pid)) await settle(store, note.directory, name);
  }
}
