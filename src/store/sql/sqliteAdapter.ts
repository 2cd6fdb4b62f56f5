import type { Client } from '@libsql/client';
import { PrismaLibSql } from '@prisma/adapter-libsql';
import type { SqlDriverAdapterFactory } from '@prisma/client/runtime/client';
import { bindable, READS, SqliteSql } from './SqliteSql.js';

/**
 * The part of a libSQL client that Prisma uses. The stock one opens a connection for each transaction and never
 * closes it, and begins without the write lock, so that a transaction that reads first fails beside another process.
 */
function clientOn(sql: SqliteSql): Client {
  const execute = ({ sql: text, args }: { sql: string; args: unknown[] }): Promise<object> =>
    sql.execute(text, ({ statement, columns }) => {
      if (!columns)
        return { columns: [], columnTypes: [], rows: [], rowsAffected: statement.run(bindable(args)).changes };
      return {
        columns: columns.map(({ name }) => name),
        columnTypes: columns.map(({ type }) => type ?? ''),
        rows: statement.raw(true).all(bindable(args)),
      };
    });
  const transaction = async (): Promise<object> => {
    await sql.script('BEGIN IMMEDIATE');
    return {
      execute: (statement: Parameters<typeof execute>[0]) =>
        // A full disk ends a transaction by itself. What follows must not be stored without it.
        sql.connection.inTransaction ? execute(statement) : Promise.reject(new Error('The transaction has ended.')),
      commit: () => sql.script('COMMIT').finally(() => sql.rollBack()),
      rollback: () => sql.rollBack(),
    };
  };
  return { execute, transaction, close: () => void sql.close() } as unknown as Client;
}

async function connectTo(file: string): ReturnType<PrismaLibSql['connect']> {
  const client = clientOn(await SqliteSql.open(file));
  return Object.assign(new PrismaLibSql({ url: file }), { createClient: () => client }).connect();
}

/** Reads have a connection of their own, so that they are answered while a write waits for the lock. */
export function sqliteAdapter(file: string): SqlDriverAdapterFactory {
  const identity = { provider: 'sqlite', adapterName: '@prisma/adapter-libsql' } as const;
  return {
    ...identity,
    async connect() {
      const [reader, writer] = [await connectTo(file), await connectTo(file)];
      return {
        ...identity,
        queryRaw: (query) => (READS.test(query.sql) ? reader : writer).queryRaw(query),
        executeRaw: (query) => writer.executeRaw(query),
        executeScript: (script) => writer.executeScript(script),
        startTransaction: (level) => writer.startTransaction(level),
        dispose: () => reader.dispose().then(() => writer.dispose()),
      };
    },
  };
}
