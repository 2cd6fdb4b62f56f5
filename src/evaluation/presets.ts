import { DAY, HOUR, MINUTE, SECOND } from '../core/duration.js';
import { Registry } from '../core/Registry.js';
import type { Protocol } from './Protocol.js';

export interface Preset {
  readonly name: string;
  readonly description: string;
  readonly fields: Pick<Protocol, 'step' | 'window'> & Partial<Protocol>;
  /** Fields that follow the window or the model's feature horizon, unless the request gives them. */
  follow?(given: { readonly window?: number; readonly horizon?: number }): Partial<Protocol>;
}

export const presets = new Registry<Preset>('protocol preset', 'UNKNOWN_PROTOCOL', [
  {
    name: 'daily',
    description: 'At each local midnight, the chance of a seizure that day.',
    fields: { step: DAY, window: DAY },
  },
  {
    name: 'hourly',
    description: 'On each hour, the chance of a seizure in that hour.',
    fields: { step: HOUR, window: HOUR },
  },
  {
    name: 'minutes',
    description: 'Each minute, the chance of a lead seizure 5 to 35 minutes ahead.',
    fields: { step: MINUTE, leadTime: 5 * MINUTE, window: 30 * MINUTE, leadGap: 4 * HOUR, postictal: HOUR },
  },
  {
    name: 'shiao-2017',
    description: 'Shiao 2017: each hour, the next four hours, leaving one seizure out at a time. Not causal.',
    fields: {
      step: HOUR,
      window: 4 * HOUR,
      leadGap: 4 * HOUR,
      split: 'LEAVE_ONE_SEIZURE_OUT',
      preictal: { from: HOUR, to: 0 },
      interictalMargin: 7 * DAY,
      interictalRatio: 8,
    },
  },
  {
    name: 'cosp-2025',
    description: 'Lu 2025: every 10 s, split 60/20/20 by lead seizures.',
    fields: {
      step: 10 * SECOND,
      leadTime: MINUTE,
      window: 30 * MINUTE,
      leadGap: 4 * HOUR,
      split: 'BY_SEIZURES',
      trainShare: 0.6,
      validationShare: 0.2,
      postictal: 4 * HOUR,
      skipAfterImplant: 100 * DAY,
    },
  },
  {
    name: 'payne-2023',
    description: 'Payne 2023: a lead time and window of equal length, split 80/20 by lead seizures.',
    fields: {
      step: 10 * MINUTE,
      leadTime: 10 * MINUTE,
      window: 10 * MINUTE,
      leadGap: 4 * HOUR,
      split: 'BY_SEIZURES',
      trainShare: 0.8,
      postictal: 4 * HOUR,
      skipAfterImplant: 100 * DAY,
      warnFromIssue: false,
    },
    follow: ({ window }) => ({ step: window, leadTime: window }),
  },
  {
    name: 'acharya-2025',
    description: 'Acharya 2025: every 10 s, half an hour from the feature horizon on, trained on three lead seizures.',
    fields: {
      step: 10 * SECOND,
      leadTime: 10 * MINUTE,
      window: 30 * MINUTE,
      leadGap: 8 * HOUR,
      split: 'BY_SEIZURES',
      trainSeizures: 3,
      preictal: { from: 65 * MINUTE, to: 5 * MINUTE },
      interictalMargin: 3 * HOUR,
      warnFromIssue: false,
    },
    follow: ({ horizon }) => ({ leadTime: horizon }),
  },
  {
    name: 'seizureformer-2025',
    description: 'Feng 2025: each day, the chance of a high-risk period, split 70/10/20 by time.',
    fields: { step: DAY, window: DAY, trainShare: 0.7, validationShare: 0.1, target: 'HIGH_RISK_PERIOD' },
  },
]);
