import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { PROJECT } from './folders.js';
import { settingsFor } from './settingsFor.js';

/** Starts the real command. `ended` gives its exit code and output. */
export function startCli(folder, args, { env = {}, input = '' } = {}) {
  const child = spawn(process.execPath, [join(PROJECT, 'dist/cli/main.js'), ...args], {
    env: { ...process.env, ...settingsFor(folder), PRODROME_WORKERS: '1', ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  child.stdin.on('error', () => {}).end(input);
  return { child, output, ended: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

export function runCli(folder, args, options) {
  return startCli(folder, args, options).ended;
}

/** `prodrome serve` on a free loopback port. The caller stops it. */
export async function serve(folder, { args = ['serve'], env } = {}) {
  const { child, output, ended } = startCli(folder, [...args, '--port', '0'], { env });
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', () => {
      const found = /(http:\/\/\S+)\/graphql/.exec(output.stdout);
      if (found) resolve(found[1]);
    });
    void ended.then(({ stderr }) => reject(new Error(`The server ended: ${stderr}`)));
  });
  return {
    url,
    child,
    output,
    ended,
    async respond(query, variables, headers = {}) {
      const body = JSON.stringify({ query, variables });
      return (
        await fetch(`${url}/graphql`, {
          method: 'POST',
          headers: { 'content-type': 'application/json', ...headers },
          body,
        })
      ).json();
    },
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return ended;
    },
  };
}
