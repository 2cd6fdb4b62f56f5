import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const CLI = 'dist/cli/main.js';

/** An empty folder that goes when the suite ends. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), 'prodrome-bench-'));
  process.on('exit', () => rmSync(path, { recursive: true, force: true }));
  return path;
}

/** Ends the suite, saying why, where the public data are absent. */
export function sharedData(name) {
  const path = join('..', 'shared', 'data', name);
  if (existsSync(path)) return path;
  console.log(`Skipped: ${path} is absent.`);
  process.exit();
}

/** Runs the real command, and gives what it printed. */
export async function prodrome(folder, args, env = {}) {
  const options = { env: { ...process.env, PRODROME_DATA: folder, ...env }, maxBuffer: 2 ** 28 };
  return (await promisify(execFile)(process.execPath, [CLI, ...args], options)).stdout;
}

export async function serve(folder, env = {}, command = 'serve') {
  const child = spawn(process.execPath, [CLI, command, '--port', '0'], {
    env: { ...process.env, PRODROME_DATA: folder, ...env },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  process.on('exit', () => child.kill());
  const url = await new Promise((resolve, reject) => {
    child.on('exit', () => reject(new Error('The server ended before it served.')));
    child.stdout.on('data', (text) => {
      const found = /(http:\/\/\S+)\/graphql/.exec(text);
      if (found) resolve(found[1]);
    });
  });
  return {
    url,
    child,
    async query(query, variables) {
      const request = {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ query, variables }),
      };
      const { data, errors } = await (await fetch(`${url}/graphql`, request)).json();
      if (errors) throw new Error(errors[0].message);
      return data;
    },
    async stop() {
      child.kill();
      await once(child, 'exit');
    },
  };
}
