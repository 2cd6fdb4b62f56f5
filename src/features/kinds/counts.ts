import { z } from 'zod';
import { DAY, formatDuration } from '../../core/duration.js';
import { NotApplicable } from '../../core/errors.js';
import { countChannels } from '../countChannels.js';
import type { CountsKind } from '../FeatureKind.js';

const parameters = z.object({
  dropout: z
    .number()
    .min(0)
    .max(1)
    .default(0)
    .describe('The share of a window that may be missing; the rest is scaled up to the whole.'),
});

/** The sum of the bins that lie wholly inside each window, and the share of the window that they cover. */
export const counts: CountsKind<z.infer<typeof parameters>> = {
  name: 'counts',
  description: 'Hourly or daily counts for each channel, with the share of the window observed.',
  version: 1,
  source: 'counts',
  parameters,
  defaultWindow: DAY,

  columns(timeline, spec) {
    const names = countChannels(timeline.counts, spec.channels).map(({ name }) => name);
    if (names.length === 0) throw new NotApplicable('The patient has no counts. Import a count table.');
    const bin = timeline.counts.ends[0] - timeline.counts.starts[0];
    if (bin > spec.window * 1.05) {
      throw new NotApplicable(
        `The counts come in bins of ${formatDuration(bin)}, longer than the window of ${formatDuration(spec.window)}.`,
      );
    }
    return [
      ...names.map((name) => ({ name, channels: [name], statistic: 'count' })),
      { name: 'share observed', channels: [], statistic: 'share observed' },
    ];
  },

  query(timeline, spec) {
    const values = countChannels(timeline.counts, spec.channels).map(({ parts }) =>
      parts.map((part) => `c${part}`).join(' + '),
    );
    const shares = values.map(
      (value) => `(coalesce(sum(b."end" - b.start) FILTER (WHERE ${value} IS NOT NULL), 0) / (w."end" - w.start))`,
    );
    const sums = values.map(
      (value, at) =>
        `CASE WHEN ${shares[at]} >= ${1 - spec.params.dropout - 1e-9} THEN sum(${value}) / ${shares[at]} END`,
    );
    return `SELECT ${sums.join(', ')}, least(${shares.join(', ')})
      FROM windows w LEFT JOIN bins b ON b.start >= w.start AND b."end" <= w."end"
      GROUP BY w.start, w."end" ORDER BY w.start`;
  },
};
