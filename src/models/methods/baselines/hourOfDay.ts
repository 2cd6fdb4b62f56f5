import { z } from 'zod';
import { DAY } from '../../../core/duration.js';
import { LocalClock } from '../../../core/LocalClock.js';
import { mean } from '../../../core/summaries.js';
import type { Method } from '../../Method.js';
import { baseline } from './baseline.js';

const parameters = z.object({
  concentration: z
    .number()
    .min(0)
    .max(500)
    .default(8)
    .describe('Of the von Mises kernel that smooths over neighbouring hours.'),
});
const HOURS = Array.from({ length: 24 }, (_, hour) => hour);

export const hourOfDay: Method<z.infer<typeof parameters>, number[]> = {
  ...baseline,
  name: 'hour-of-day',
  description: 'The share of training windows that held a seizure, by the local hour of issue.',
  version: 1,
  parameters,
  defaultProtocol: 'hourly',

  fit({ train, history, params, protocol }) {
    const clock = new LocalClock(history.timeline.timeZone);
    const [windows, positives] = [new Float64Array(24), new Float64Array(24)];
    train.times.forEach((time, index) => {
      const hour = Math.floor(clock.hourOfDay(time));
      windows[hour]++;
      positives[hour] += train.labels[index];
    });
    // A week's worth of windows at the base rate keeps a quiet hour from getting a chance of zero.
    const prior = Math.max(1, (7 * DAY) / 24 / protocol.step);
    const baseRate = mean(train.labels);
    const state = HOURS.map((hour) => {
      const near = (totals: Float64Array): number =>
        totals.reduce(
          (sum, total, other) =>
            sum + total * Math.exp(params.concentration * (Math.cos(((other - hour) * Math.PI) / 12) - 1)),
          0,
        );
      return (near(positives) + prior * baseRate) / (near(windows) + prior);
    });
    return Promise.resolve({ state });
  },

  predict(byHour, { history, times }) {
    const clock = new LocalClock(history.timeline.timeZone);
    return Promise.resolve(times.map((time) => byHour[Math.floor(clock.hourOfDay(time))]));
  },
};
