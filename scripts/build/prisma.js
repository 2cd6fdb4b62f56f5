import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { runTool, stage } from './stage.js';

// Generating a client needs no schema engine; naming any file as one keeps Prisma from downloading it.
const OFFLINE = {
  PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
  CHECKPOINT_DISABLE: '1',
  PRISMA_HIDE_UPDATE_MESSAGE: '1',
};

/** The models are written once, for SQLite. A Prisma schema has one provider, so the other's is derived. */
export function schemaFor(provider) {
  return readdirSync('prisma/schema')
    .sort()
    .map((name) => readFileSync(`prisma/schema/${name}`, 'utf8'))
    .join('\n')
    .replace('provider = "sqlite"', `provider = "${provider}"`)
    .replace('generated/sqlite', `generated/${provider}`);
}

export function buildPrismaClients() {
  return stage('prisma', { inputs: ['prisma/schema'], output: 'src/store/generated/postgresql' }, () => {
    runTool('prisma/build/index.js', ['generate'], OFFLINE);
    mkdirSync('.cache/prisma', { recursive: true });
    writeFileSync('.cache/prisma/postgresql.prisma', schemaFor('postgresql'));
    runTool('prisma/build/index.js', ['generate', '--schema', '.cache/prisma/postgresql.prisma'], OFFLINE);
    // Both clients have the same types. Checking them twice would only slow the compiler.
    rmSync('src/store/generated/postgresql/models', { recursive: true });
    writeFileSync('src/store/generated/postgresql/models.ts', "export type * from '../sqlite/models.js';\n");
  });
}
