import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const dist = fileURLToPath(new URL('dist', import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      // Tests name the source and run the build: the same code as in workers, at full speed.
      { find: /^(?:\.\.\/)+src\/(.*)$/, replacement: `${dist}/$1` },
      // One copy of graphql, the one that Node loads.
      { find: /^graphql$/, replacement: 'graphql/index.js' },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/build.ts',
    server: { deps: { external: [/\/dist\//] } },
    // Loading Prisma, DuckDB and the schema once a worker saves a second a file.
    isolate: false,
    maxWorkers: '100%',
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
