import type { Settings } from '../core/settings.js';
import { Arrays } from './arrays/Arrays.js';
import { type Database, openDatabase } from './database.js';
import { DataFolder } from './DataFolder.js';

/** One process's handle on a data folder. Any number of processes may hold one at once. */
export class Store {
  private constructor(
    readonly settings: Settings,
    readonly folder: DataFolder,
    readonly db: Database,
    readonly arrays: Arrays,
    readonly counters: { statements: number },
  ) {}

  static async open(settings: Settings): Promise<Store> {
    const folder = await DataFolder.open(settings.PRODROME_DATA);
    const counters = { statements: 0 };
    const db = await openDatabase(folder.resolve('prodrome.db'), () => counters.statements++);
    return new Store(settings, folder, db, new Arrays(folder, settings.PRODROME_DUCKDB_MEMORY_MB), counters);
  }

  async close(): Promise<void> {
    await this.arrays.close();
    await this.db.$disconnect();
  }
}
