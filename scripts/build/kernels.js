import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { filesUnder, runTool, stage } from './stage.js';

/** Compiles each kernels/<name>/index.ts to dist/kernels/<name>.wasm. */
export async function buildKernels() {
  if (filesUnder('kernels').length === 0) return;
  mkdirSync('dist/kernels', { recursive: true });
  for (const { name } of readdirSync('kernels', { withFileTypes: true }).filter((entry) => entry.isDirectory())) {
    const output = `dist/kernels/${name}.wasm`;
    const flags = ['-O3', '--enable', 'simd', '--runtime', 'stub', '--noAssert', '--use', 'abort='];
    const config = `kernels/${name}/asconfig.json`;
    if (existsSync(config)) flags.push('--config', config);
    await stage(`kernel-${name}`, { inputs: [`kernels/${name}`], output }, () =>
      runTool('assemblyscript/bin/asc.js', [`kernels/${name}/index.ts`, '-o', output, ...flags]),
    );
  }
}
