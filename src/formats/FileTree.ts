import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import { checkLimit } from './limits.js';

export interface Entry {
  readonly path: string;
  readonly name: string;
  /** `absent` is a link that dangles or leads out of the root, or something that is no plain file. */
  readonly kind: 'file' | 'folder' | 'absent';
  readonly bytes: number;
}

/** Hidden files, and what Office, macOS and Windows leave beside the real ones. */
const LITTER = /^(\.|~\$|__MACOSX$|Thumbs\.db$|desktop\.ini$|lost\+found$|\$RECYCLE\.BIN$|System Volume Information$)/i;
/** In a BIDS data set these hold other copies of the recordings. */
const NOT_RAW = new Set(['derivatives', 'sourcedata', 'code', 'stimuli', 'phenotype']);

/** The readers' only way to find files. Given a root, itself a real path, nothing outside it can be found. */
export class FileTree {
  private readonly listings = new Map<string, Promise<Entry[]>>();

  constructor(private readonly root: string | null = null) {}

  async entry(path: string): Promise<Entry> {
    const info = (await this.holds(path)) ? await stat(path).catch(() => null) : null;
    const kind = info?.isFile() ? 'file' : info?.isDirectory() ? 'folder' : 'absent';
    return { path, name: basename(path), kind, bytes: kind === 'file' ? Number(info?.size) : 0 };
  }

  /** In natural order of name. */
  list(folder: string): Promise<Entry[]> {
    const listing = this.listings.get(folder) ?? this.read(folder);
    this.listings.set(folder, listing);
    return listing;
  }

  /** The file of this name, in any case, in the same folder as another. */
  async beside(path: string, name: string): Promise<Entry | undefined> {
    const files = (await this.list(dirname(path))).filter(({ kind }) => kind === 'file');
    return files.find((one) => one.name === name) ?? files.find((one) => one.name.toLowerCase() === name.toLowerCase());
  }

  /** Every file at any depth, and the folders that cannot be listed. A folder that links lead to twice is read once. */
  async walk(folder: string, found: Entry[] = [], seen = new Set<string>()): Promise<Entry[]> {
    const real = await realpath(folder);
    if (seen.has(real)) return found;
    seen.add(real);
    const entries = await this.list(folder).catch(() => null);
    if (!entries) found.push(await this.entry(folder));
    if (!entries) return found;
    const isBids = entries.some(({ name }) => name === 'dataset_description.json');
    for (const entry of entries) {
      if (entry.kind !== 'folder') checkLimit('files', found.push(entry));
      else if (!(isBids && NOT_RAW.has(entry.name))) await this.walk(entry.path, found, seen);
    }
    return found;
  }

  private async holds(path: string): Promise<boolean> {
    if (this.root === null) return true;
    const real = await realpath(path).catch(() => null);
    return real !== null && join(real, sep).startsWith(join(this.root, sep));
  }

  private async read(folder: string): Promise<Entry[]> {
    if (!(await this.holds(folder))) return [];
    const { compare } = new Intl.Collator('en', { numeric: true });
    const names = (await readdir(folder)).filter((name) => !LITTER.test(name)).sort(compare);
    return Promise.all(names.map((name) => this.entry(join(folder, name))));
  }
}

export function stemOf(path: string): string {
  return basename(path).replace(/\.[^.]*$/, '');
}
