import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { digest } from './digest.js';

/** Containers can share a host name without seeing each other's processes. */
function processSpace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}

const MACHINE = digest([hostname(), processSpace()]).slice(0, 12);

/** Starts the name of whatever this process holds, such as a lock or an unfinished file. */
export const PROCESS_TAG = `${MACHINE}-${process.pid}`;

/** A process that has ended still takes signals until it is reaped, which in a container without an init is never. */
function isZombie(pid: string): boolean {
  try {
    return /^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return false;
  }
}

/** Whether the process behind a tagged name is alive; null if it is another machine's. */
export function isProcessAlive(taggedName: string): boolean | null {
  const [machine, pid] = taggedName.split('-');
  if (machine !== MACHINE) return null;
  try {
    return process.kill(Number(pid), 0) && !isZombie(pid);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}
