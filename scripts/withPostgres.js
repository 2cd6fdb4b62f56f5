// node scripts/withPostgres.js COMMAND...   Runs a command with TEST_DATABASE_URL naming a throwaway PostgreSQL server.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Postgres } from './database/Postgres.js';

const [command, ...args] = process.argv.slice(2);
const { url } = await Postgres.start();
const child = spawn(command, args, { stdio: 'inherit', env: { ...process.env, TEST_DATABASE_URL: url } });
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
process.exitCode = (await once(child, 'exit'))[0] ?? 1;
