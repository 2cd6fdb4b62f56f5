import { Store } from '../../store/Store.js';
import { loadPlugins } from '../loadPlugins.js';
import { Executor } from './Executor.js';
import type { WorkerMessage, WorkOrder } from './WorkerProcess.js';

const send = (message: WorkerMessage): void => void process.send?.(message);
let store: Store | undefined;

async function work({ settings, job }: WorkOrder): Promise<void> {
  if (!store) {
    await loadPlugins(settings);
    store = await Store.open(settings);
  }
  await new Executor(store, job.owner as string, send).runClaimed(job);
  send({ type: 'done' });
}

process.on('message', (order: WorkOrder) => void work(order));
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
// A terminal's Ctrl-C reaches the whole process group; the parent decides when a worker stops.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
