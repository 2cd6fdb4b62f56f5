import { sqlName } from '../arrays/Arrays.js';
import type { SqlRow, SqlSession } from './Sql.js';
import { listTables } from './tables.js';

const MAX_VALUES = 10_000;
const MAX_ROWS = 500;

/** Tables before those that refer to them. SQLite needs no order, as its transactions here run without foreign keys. */
async function inOrderOfReference(session: SqlSession, tables: readonly string[]): Promise<string[]> {
  if (session.provider === 'sqlite') return [...tables];
  const references = await session.rows<{ child: string; parent: string }>(
    `SELECT c.relname AS child, p.relname AS parent FROM pg_constraint k
      JOIN pg_class c ON c.oid = k.conrelid JOIN pg_class p ON p.oid = k.confrelid
      WHERE k.contype = 'f' AND c.oid <> p.oid AND k.connamespace = current_schema()::regnamespace`,
  );
  const ordered = new Set<string>();
  const visit = (table: string): void => {
    for (const { child, parent } of references) if (child === table && !ordered.has(parent)) visit(parent);
    ordered.add(table);
  };
  tables.forEach(visit);
  return [...ordered];
}

function insert(
  session: SqlSession,
  table: string,
  columns: readonly string[],
  rows: readonly SqlRow[],
): Promise<unknown> {
  const tuples = rows.map(
    (_, row) => `(${columns.map((_name, column) => `$${row * columns.length + column + 1}`).join()})`,
  );
  return session.rows(
    `INSERT INTO ${sqlName(table)} (${columns.map(sqlName).join()}) VALUES ${tuples.join()}`,
    rows.flatMap((row) => columns.map((column) => row[column])),
  );
}

/** PostgreSQL's counters do not follow ids that are given. */
async function advanceSequences(session: SqlSession): Promise<void> {
  const serials = await session.rows<{ table_name: string; column_name: string }>(
    `SELECT table_name, column_name FROM information_schema.columns
      WHERE table_schema = current_schema() AND column_default LIKE 'nextval%'`,
  );
  for (const { table_name: table, column_name: column } of serials) {
    await session.rows(
      `SELECT setval(pg_get_serial_sequence($1, $2), max(${sqlName(column)})) FROM ${sqlName(table)}`,
      [sqlName(table), column],
    );
  }
}

/** Replaces every model's rows in one database by those in another, of either kind. Gives how many there are. */
export async function copyTables(from: SqlSession, to: SqlSession): Promise<number> {
  const [source, target] = [await listTables(from), await listTables(to)];
  // A PostgreSQL schema may also hold tables of others; ours are those that SQLite has.
  const models = [...(from.provider === 'sqlite' ? source : target).keys()].filter((name) => !name.startsWith('_'));
  const tables = await inOrderOfReference(to, models);
  for (const table of tables.toReversed()) await to.script(`DELETE FROM ${sqlName(table)}`);
  let rowCount = 0;
  for (const table of tables) {
    const columns = target.get(table) ?? [];
    for await (const rows of from.scan(table, Math.min(MAX_ROWS, Math.floor(MAX_VALUES / columns.length)))) {
      await insert(to, table, columns, rows);
      rowCount += rows.length;
    }
  }
  if (to.provider === 'postgresql') await advanceSequences(to);
  return rowCount;
}
