import { chmodSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { filesUnder, runTool, stage } from './stage.js';

export function buildSource() {
  return stage('source', { inputs: ['src', 'tsconfig.json'], output: 'dist/index.js' }, async () => {
    const entryPoints = filesUnder('src').filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts'));
    const { metafile } = await build({
      entryPoints,
      outdir: 'dist',
      outbase: 'src',
      format: 'esm',
      platform: 'node',
      target: 'node20',
      metafile: true,
    });
    const isStale = (file) => file.endsWith('.js') && !file.startsWith('dist/web/') && !(file in metafile.outputs);
    for (const file of filesUnder('dist')) if (isStale(file.replaceAll('\\', '/'))) rmSync(file);
    chmodSync('dist/cli/main.js', 0o755);
  });
}

export function buildTypes() {
  runTool('typescript/bin/tsc', ['--incremental', 'false', '--tsBuildInfoFile', 'null']);
}
