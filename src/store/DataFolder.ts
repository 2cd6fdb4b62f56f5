import { randomUUID } from 'node:crypto';
import { mkdir, open, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf, ProdromeError } from '../core/errors.js';

export const FORMAT_VERSION = 1;
const FORMAT_FILE = 'format.json';

async function sync(path: string): Promise<void> {
  // Windows cannot sync a folder, and needs write access to sync a file.
  const isFolder = (await stat(path)).isDirectory();
  if (isFolder && process.platform === 'win32') return;
  const handle = await open(path, isFolder ? 'r' : 'r+');
  await handle.sync().finally(() => handle.close());
}

/** `facts/<patient id>/` holds imported arrays, `derived/<patient id>/` computed ones, `tmp/` unfinished files. */
export class DataFolder {
  private constructor(readonly root: string) {}

  static async open(root: string): Promise<DataFolder> {
    const folder = new DataFolder(root);
    const version = await folder.readVersion();
    if (version !== null && version > FORMAT_VERSION) {
      throw new ProdromeError(
        'NEWER_DATA_FORMAT',
        `The data folder has format ${version}, newer than the format ${FORMAT_VERSION} that this Prodrome reads. Upgrade Prodrome to open it.`,
      );
    }
    await mkdir(join(root, 'tmp'), { recursive: true, mode: 0o700 }).catch((error: unknown) => {
      throw new ProdromeError('BAD_SETTING', `The data folder cannot be created: ${messageOf(error)}`);
    });
    if (version === null) {
      await folder.publish(FORMAT_FILE, (path) => writeFile(path, `${JSON.stringify({ version: FORMAT_VERSION })}\n`));
    }
    return folder;
  }

  resolve(relativePath: string): string {
    return join(this.root, relativePath);
  }

  temporaryPath(): string {
    return join(this.root, 'tmp', randomUUID());
  }

  /** Writes aside, syncs, then renames, so that the name only ever holds a whole file. Gives its size. */
  async publish(relativePath: string, write: (temporaryPath: string) => Promise<unknown>): Promise<number> {
    const temporary = this.temporaryPath();
    const target = this.resolve(relativePath);
    try {
      await write(temporary);
      await sync(temporary);
      const { size } = await stat(temporary);
      const firstCreated = await mkdir(dirname(target), { recursive: true });
      await rename(temporary, target);
      const top = dirname(firstCreated ?? target);
      for (let parent = dirname(target); parent.length >= top.length; parent = dirname(parent)) await sync(parent);
      return size;
    } catch (error) {
      await rm(temporary, { force: true });
      throw error;
    }
  }

  async remove(relativePath: string): Promise<void> {
    await rm(this.resolve(relativePath), { recursive: true, force: true });
  }

  private async readVersion(): Promise<number | null> {
    const text = await readFile(this.resolve(FORMAT_FILE), 'utf8').catch(() => null);
    if (text === null) return null;
    const version = /"version"\s*:\s*(\d+)/.exec(text)?.[1];
    if (version) return Number(version);
    throw new ProdromeError('DAMAGED_DATA', `${FORMAT_FILE} in the data folder holds no format version.`);
  }
}
