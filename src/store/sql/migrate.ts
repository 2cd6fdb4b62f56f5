import { readdir, readFile } from 'node:fs/promises';
import { ProdromeError } from '../../core/errors.js';
import type { Provider, Sql, SqlSession } from './Sql.js';
import { listTables } from './tables.js';

const OWN_TABLES = `
  CREATE TABLE IF NOT EXISTS "_migrations" ("name" TEXT PRIMARY KEY);
  CREATE TABLE IF NOT EXISTS "_installation" ("id" TEXT PRIMARY KEY, "hasFolder" INTEGER NOT NULL)`;

const folderOf = (provider: Provider): URL => new URL(`../../../prisma/migrations/${provider}/`, import.meta.url);

export async function appliedMigrations(session: SqlSession): Promise<string[]> {
  if (!(await listTables(session)).has('_migrations')) return [];
  return (await session.rows<{ name: string }>('SELECT "name" FROM "_migrations" ORDER BY 1')).map(({ name }) => name);
}

async function pendingMigrations(session: SqlSession): Promise<string[]> {
  const known = (await readdir(folderOf(session.provider))).filter((name) => name.endsWith('.sql')).sort();
  const applied = await appliedMigrations(session);
  const newer = applied.find((name) => !known.includes(name));
  if (newer) {
    throw new ProdromeError(
      'NEWER_DATA_FORMAT',
      `The database was migrated by a newer Prodrome (${newer}). Upgrade Prodrome to open it.`,
    );
  }
  return known.filter((name) => !applied.includes(name));
}

/** Applies the committed migrations, all or none. Any number of processes may do so at once. */
export async function migrate(sql: Sql): Promise<void> {
  if ((await pendingMigrations(sql)).length === 0) return;
  await sql.transaction('write', async (session) => {
    await session.script(OWN_TABLES);
    for (const name of await pendingMigrations(session)) {
      await session.script(await readFile(new URL(name, folderOf(sql.provider)), 'utf8'));
      await session.rows('INSERT INTO "_migrations" VALUES ($1)', [name]);
    }
  });
}
