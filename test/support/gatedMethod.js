// A plugin whose fit is held until a file appears, so that tests decide when a job ends, and can count its runs.
import { appendFileSync, existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { methods } from '../../dist/models/methods.js';

methods.register({
  name: 'gated',
  description: 'Waits for a file.',
  citation: null,
  version: 1,
  parameters: z.object({ gate: z.string().default(''), then: z.enum(['fits', 'dies', 'throws']).default('fits') }),
  defaultProtocol: 'daily',
  needs: 'seizures',
  output: 'probability',
  refits: false,
  features: () => [],
  async fit({ params, services }) {
    appendFileSync(`${params.gate}.runs`, `${process.pid}\n`);
    while (!existsSync(params.gate)) {
      services.progress(0.5, 'At the gate');
      await sleep(20);
    }
    if (params.then === 'dies') process.kill(process.pid, 'SIGKILL');
    if (params.then === 'throws') throw new TypeError('No value for "secret-code" at 2024-03-05T10:00');
    return { state: 0.25 };
  },
  predict: async (probability, { times }) => times.map(() => probability),
});
