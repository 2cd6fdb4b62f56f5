export type Provider = 'sqlite' | 'postgresql';
export type SqlRow = Record<string, unknown>;

export interface SqlSession {
  readonly provider: Provider;
  /** Values are written $1, $2, ... in order, each once. */
  rows<Row = SqlRow>(text: string, values?: readonly unknown[]): Promise<Row[]>;
  script(text: string): Promise<void>;
  /** A whole table, some rows at a time. Only inside a transaction. */
  scan(table: string, batchSize: number): AsyncIterable<SqlRow[]>;
}

/** Plain SQL on either database, for work that must not depend on the models: migrations, backups and checks. */
export interface Sql extends SqlSession {
  /** `read` sees one moment throughout; `write` waits for every other of its kind. */
  transaction<T>(mode: 'read' | 'write', work: (session: SqlSession) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}
