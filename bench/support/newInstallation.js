import { randomBytes } from 'node:crypto';
import { scratchFolder } from './product.js';

/** The settings of an empty installation: on SQLite, or in a new schema of a PostgreSQL server. */
export function newInstallation(server = process.env.TEST_DATABASE_URL) {
  return {
    PRODROME_DATA: scratchFolder(),
    DATABASE_URL: server ? `${server}?schema=bench_${randomBytes(6).toString('hex')}` : '',
  };
}
