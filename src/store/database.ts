import { readdir, readFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { createClient } from '@libsql/client';
import { PrismaLibSql } from '@prisma/adapter-libsql';
import { ProdromeError } from '../core/errors.js';
import { type Prisma, PrismaClient } from './generated/sqlite/client.js';

export type Database = PrismaClient;
export type Transaction = Prisma.TransactionClient;

const MIGRATIONS = new URL('../../prisma/migrations/sqlite/', import.meta.url);
const BUSY_TIMEOUT = 60_000;

async function migrate(url: string): Promise<void> {
  const names = (await readdir(MIGRATIONS)).sort();
  const client = createClient({ url, timeout: BUSY_TIMEOUT });
  try {
    await client.execute('PRAGMA journal_mode = WAL');
    await client.execute('CREATE TABLE IF NOT EXISTS "_migrations" ("name" TEXT PRIMARY KEY)');
    const applied = (await client.execute('SELECT "name" FROM "_migrations"')).rows.map((row) => row.name as string);
    const newer = applied.find((name) => !names.includes(name));
    if (newer) {
      throw new ProdromeError(
        'NEWER_DATA_FORMAT',
        `The database was migrated by a newer Prodrome (${newer}). Upgrade Prodrome.`,
      );
    }
    for (const name of names.filter((known) => !applied.includes(known))) {
      const statements = await readFile(new URL(name, MIGRATIONS), 'utf8');
      const transaction = await client.transaction('write');
      try {
        const claim = await transaction.execute({
          sql: 'INSERT OR IGNORE INTO "_migrations" VALUES (?)',
          args: [name],
        });
        if (claim.rowsAffected > 0) await transaction.executeMultiple(statements);
        await transaction.commit();
      } finally {
        transaction.close();
      }
    }
  } finally {
    client.close();
  }
}

/** `onStatement` is called once for each SQL statement sent. */
export async function openDatabase(file: string, onStatement: () => void): Promise<Database> {
  const url = pathToFileURL(file).href;
  await migrate(url);
  const database = new PrismaClient({
    // The busy_timeout pragma is lost whenever the driver reconnects; this option is not.
    adapter: new PrismaLibSql({ url, timeout: BUSY_TIMEOUT }),
    transactionOptions: { maxWait: BUSY_TIMEOUT, timeout: 5 * BUSY_TIMEOUT },
    log: [{ emit: 'event', level: 'query' }],
  });
  database.$on('query', onStatement);
  return database;
}
