// Lets `npm start` and `npm test` work on a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

if (!existsSync('node_modules/esbuild')) {
  console.error('Installing dependencies. This takes a minute, once.');
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel error', { stdio: ['ignore', 2, 2] });
}
