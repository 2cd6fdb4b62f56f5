import { mkdtempSync, rmSync } from 'node:fs';
import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PrismaLibSql } from '@prisma/adapter-libsql';
import { migrate } from '../../dist/store/sql/migrate.js';
import { SqliteSql } from '../../dist/store/sql/SqliteSql.js';
import { missingMigration } from './missingMigration.js';

const DROP_OWN_TABLES = 'DROP TABLE "_migrations"; DROP TABLE "_installation"';

async function sqliteDrift(schema) {
  const folder = mkdtempSync(join(tmpdir(), 'prodrome-drift-'));
  const sql = await SqliteSql.open(join(folder, 'drift.db'));
  try {
    await migrate(sql);
    await sql.script(DROP_OWN_TABLES);
    return await missingMigration(schema, new PrismaLibSql({ url: `file:${join(folder, 'drift.db')}` }));
  } finally {
    await sql.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The engine reads catalogue columns of the type "char", which the adapter knows only as text. */
function readCharAsText(pool) {
  const [CHAR, TEXT] = [18, 25];
  const query = pool.query.bind(pool);
  pool.query = async (...args) => {
    const result = await query(...args);
    for (const field of result.fields ?? []) if (field.dataTypeID === CHAR) field.dataTypeID = TEXT;
    return result;
  };
}

async function postgresDrift(schema, url) {
  const { PrismaPg } = await import('@prisma/adapter-pg');
  const { PostgresSql } = await import('../../dist/store/sql/PostgresSql.js');
  const sql = await PostgresSql.open(`${url}?schema=drift_${randomBytes(6).toString('hex')}`);
  try {
    await migrate(sql);
    await sql.script(DROP_OWN_TABLES);
    readCharAsText(sql.pool);
    const missing = await missingMigration(schema, new PrismaPg(sql.pool, { schema: sql.schema }));
    return missing.replaceAll(`"${sql.schema}".`, '');
  } finally {
    await sql.script(`DROP SCHEMA "${sql.schema}" CASCADE`);
    await sql.close();
  }
}

/** The SQL that the committed migrations lack to reach a Prisma schema: on the PostgreSQL server at `url`, else on SQLite. */
export function driftOf(schema, url) {
  return url ? postgresDrift(schema, url) : sqliteDrift(schema);
}
