import { readFileSync } from 'node:fs';
import { PrismaLibSql } from '@prisma/adapter-libsql';
import { bindMigrationAwareSqlAdapterFactory } from '@prisma/driver-adapter-utils';
import * as bindings from '@prisma/schema-engine-wasm/schema_engine_bg';

// Prisma's own schema engine is a download. This is the same engine as WebAssembly, which npm delivers.
const code = readFileSync('node_modules/@prisma/schema-engine-wasm/schema_engine_bg.wasm');
const { exports } = new WebAssembly.Instance(new WebAssembly.Module(code), { './schema_engine_bg.js': bindings });
bindings.__wbg_set_wasm(exports);
exports.__wbindgen_start();

/** The SQL that takes a database (default: an empty one) to a Prisma schema; '' if it is there already. */
export async function missingMigration(schema, adapter) {
  const files = [{ path: 'schema.prisma', content: schema }];
  const engine = await bindings.SchemaEngine.new(
    { datamodels: [['schema.prisma', schema]] },
    () => {},
    bindMigrationAwareSqlAdapterFactory(adapter ?? new PrismaLibSql({ url: ':memory:' })),
  );
  const { stdout, exitCode } = await engine.diff({
    from: adapter ? { tag: 'schemaDatasource', files, configDir: '.' } : { tag: 'empty' },
    to: { tag: 'schemaDatamodel', files },
    script: true,
    exitCode: true,
    filters: { externalTables: [], externalEnums: [] },
  });
  // The schema that holds the tables is the user's choice, and is made before any migration runs.
  return exitCode === 0 ? '' : stdout.replace(/-- CreateSchema\n.*\n\n/, '');
}
