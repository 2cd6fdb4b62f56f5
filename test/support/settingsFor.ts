import { createHash } from 'node:crypto';

/** With TEST_DATABASE_URL set, every test runs on that PostgreSQL server. */
export const POSTGRES = process.env.TEST_DATABASE_URL ?? '';

/** The settings that open a test's folder. On PostgreSQL, each folder has a schema of its own. */
export function settingsFor(folder, server = POSTGRES) {
  const schema = `test_${createHash('sha256').update(folder).digest('hex').slice(0, 16)}`;
  return { PRODROME_DATA: folder, DATABASE_URL: server && `${server}?schema=${schema}` };
}
