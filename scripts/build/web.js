import { copyFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { filesUnder, stage } from './stage.js';

const GENERATED = 'web/src/generated/';

/** Types for the page's queries, from the public schema alone. */
async function generateTypes() {
  const { generate } = await import('@graphql-codegen/cli');
  const scalars = { DateTime: 'string', Duration: 'string', JSON: 'unknown' };
  await generate({
    schema: 'schema.graphql',
    documents: ['web/src/**/*.{ts,tsx}', `!${GENERATED}**`],
    silent: true,
    generates: {
      [GENERATED]: {
        preset: 'client',
        presetConfig: { fragmentMasking: false },
        config: { documentMode: 'string', enumsAsTypes: true, useTypeImports: true, scalars },
      },
    },
  });
}

export function buildWeb() {
  const inputs = [
    'schema.graphql',
    ...filesUnder('web').filter((file) => !file.replaceAll('\\', '/').startsWith(GENERATED)),
  ];
  return stage('web', { inputs, output: 'dist/web/index.html' }, async () => {
    await generateTypes();
    rmSync('dist/web', { recursive: true, force: true });
    await build({
      entryPoints: ['web/src/main.tsx', { in: 'node_modules/graphiql/dist/style.css', out: 'graphiql' }],
      entryNames: '[name]',
      outdir: 'dist/web/assets',
      bundle: true,
      splitting: true,
      minify: true,
      format: 'esm',
      target: 'es2022',
      legalComments: 'linked',
      loader: { '.graphql': 'text' },
      define: { 'process.env.NODE_ENV': '"production"' },
    });
    copyFileSync('web/icon.svg', 'dist/web/assets/icon.svg');
    copyFileSync('web/index.html', 'dist/web/index.html');
  });
}
