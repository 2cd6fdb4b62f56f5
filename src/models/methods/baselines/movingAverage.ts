import { z } from 'zod';
import { parseDuration } from '../../../core/duration.js';
import { durationParameter } from '../../../core/parameters.js';
import { countAtOrBelow } from '../../../core/sorted.js';
import { mean } from '../../../core/summaries.js';
import { Schedule } from '../../../evaluation/Schedule.js';
import type { Method } from '../../Method.js';
import { baseline } from './baseline.js';

const parameters = z.object({ span: durationParameter.default('90d').describe('How far back the average reaches.') });

export const movingAverage: Method<z.infer<typeof parameters>, number> = {
  ...baseline,
  name: 'moving-average',
  description:
    'The share of the windows of the last 90 days that held a seizure; the base rate where there were none to observe.',
  version: 1,
  parameters,
  fit: ({ train }) => Promise.resolve({ state: mean(train.labels) }),

  predict(baseRate, { history, protocol, params, times }) {
    const schedule = new Schedule(history.timeline, protocol);
    const past = schedule.scoredTimes();
    const settledAt = past.map((time) => schedule.settledAt(time));
    const positivesBefore = [0];
    past.forEach((time, index) => positivesBefore.push(positivesBefore[index] + schedule.outcomeOf(time)));
    const span = parseDuration(params.span);
    return Promise.resolve(
      times.map((time) => {
        const [first, last] = [countAtOrBelow(settledAt, time - span), countAtOrBelow(settledAt, time)];
        return last > first ? (positivesBefore[last] - positivesBefore[first]) / (last - first) : baseRate;
      }),
    );
  },
};
