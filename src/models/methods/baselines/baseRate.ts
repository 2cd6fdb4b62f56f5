import { z } from 'zod';
import { mean } from '../../../core/summaries.js';
import type { Method } from '../../Method.js';
import { baseline } from './baseline.js';

export const baseRate: Method<Record<string, never>, number> = {
  ...baseline,
  name: 'base-rate',
  description: 'The share of training windows that held a seizure, forecast for every window.',
  version: 1,
  parameters: z.object({}),
  fit: ({ train }) => Promise.resolve({ state: mean(train.labels) }),
  predict: (rate, { times }) => Promise.resolve(times.map(() => rate)),
};
