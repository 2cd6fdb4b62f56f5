// npm run bench [-- SUITE...]. Each suite runs alone, in a process of its own. Those in bench/long run only when named.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';

function suitesIn(folder) {
  const files = existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith('.js')) : [];
  return new Map(files.sort().map((file) => [file.replace(/\.js$/, ''), `${folder}/${file}`]));
}

const usual = suitesIn('bench/suites');
const all = new Map([...usual, ...suitesIn('bench/long')]);
const words = process.argv.slice(2);
const named = words.filter((word) => !word.startsWith('--'));
const unknown = named.find((name) => !all.has(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". Choose from: ${[...all.keys()].join(', ')}.`);
  process.exit(2);
}

console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}`);
for (const name of named.length > 0 ? named : usual.keys()) {
  console.log(`\n## ${name}`);
  const { status } = spawnSync(process.execPath, [all.get(name), ...words.filter((word) => word.startsWith('--'))], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
