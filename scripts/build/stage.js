import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export function filesUnder(path) {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/** Runs `build` unless `output` exists and the inputs are those it was last built from. */
export async function stage(name, { inputs, output }, build) {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(filesUnder)) hash.update(file).update(readFileSync(file));
  const [stamp, digest] = [`.cache/${name}.stamp`, hash.digest('hex')];
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  await build();
  mkdirSync('.cache', { recursive: true });
  writeFileSync(stamp, digest);
}

/** Runs a package's command by its path under node_modules. Its output goes to stderr, as `npm pack` owns stdout. */
export function runTool(script, args, env = {}) {
  execFileSync(process.execPath, [join('node_modules', script), ...args], {
    stdio: ['ignore', 2, 2],
    env: { ...process.env, ...env },
  });
}
