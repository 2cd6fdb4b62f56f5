import type { SqlSession } from './Sql.js';

const COLUMNS = {
  sqlite: `SELECT t.name AS "table", c.name AS "column" FROM sqlite_master t, pragma_table_info(t.name) c
    WHERE t.type = 'table' AND t.name NOT LIKE 'sqlite%' ORDER BY t.name, c.cid`,
  postgresql: `SELECT t.relname AS "table", c.attname AS "column" FROM pg_class t JOIN pg_attribute c ON c.attrelid = t.oid
    WHERE t.relnamespace = current_schema()::regnamespace AND t.relkind = 'r' AND c.attnum > 0 AND NOT c.attisdropped
    ORDER BY t.relname, c.attnum`,
};

/** Each table's columns, read from the database itself, so that no list has to follow the models. */
export async function listTables(session: SqlSession): Promise<Map<string, string[]>> {
  const tables = new Map<string, string[]>();
  for (const { table, column } of await session.rows<{ table: string; column: string }>(COLUMNS[session.provider]))
    tables.set(table, [...(tables.get(table) ?? []), column]);
  return tables;
}
