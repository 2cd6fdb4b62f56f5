import { runTool, stage } from './stage.js';

// Generating a client needs no schema engine; naming any file as one keeps Prisma from downloading it.
const OFFLINE = {
  PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
  CHECKPOINT_DISABLE: '1',
  PRISMA_HIDE_UPDATE_MESSAGE: '1',
};

export function buildPrismaClients() {
  return stage('prisma', { inputs: ['prisma/schema'], output: 'src/store/generated' }, () =>
    runTool('prisma/build/index.js', ['generate'], OFFLINE),
  );
}
