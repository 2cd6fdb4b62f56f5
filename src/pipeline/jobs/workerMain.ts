import { explainFault } from '../../core/explainFault.js';
import { messageOf, type ProdromeError } from '../../core/errors.js';
import { retry } from '../../core/retry.js';
import { Store } from '../../store/Store.js';
import { loadPlugins } from '../loadPlugins.js';
import { Executor } from './Executor.js';
import type { WorkerMessage, WorkOrder } from './WorkerProcess.js';

const PATIENCE = 120_000;
const parent = process.ppid;
const stop = (): void => void process.kill(process.pid, 'SIGKILL');
let store: Store | undefined;

function send(message: WorkerMessage): void {
  // A job that never yields would not hear that its runner is gone.
  if (process.ppid !== parent) stop();
  process.send?.(message, () => undefined);
}

async function work({ settings, job }: WorkOrder): Promise<void> {
  if (!store) {
    await loadPlugins(settings);
    const isDown = (error: unknown): boolean => (explainFault(error) as ProdromeError).code === 'UNAVAILABLE';
    store = await retry(() => Store.open(settings), isDown, PATIENCE);
  }
  send({ type: 'done', state: await new Executor(store, job.owner as string, send).runClaimed(job) });
}

/** The runner logs it, without the values that Node would print. */
function die(error: unknown): void {
  process.send?.({ type: 'fault', error: error instanceof Error ? error : messageOf(error) }, () => process.exit(1));
}

process.on('message', (order: WorkOrder) => void work(order).catch(die));
process.on('disconnect', stop).on('uncaughtException', die);
// A terminal's Ctrl-C reaches the whole process group; the parent decides when a worker stops.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
