import { DAY, formatDuration, HOUR } from '../../../core/duration.js';
import type { Timeline } from '../../../core/Timeline.js';
import { trailingMean, trailingSeizureRate } from '../../../features/trailing.js';
import type { Readings } from './Readings.js';
import type { Term } from './Term.js';

const SHORT_SPANS = [2 * HOUR, 6 * HOUR, DAY, 3 * DAY, 7 * DAY];
const LONG_SPANS = [14 * DAY, 30 * DAY, 90 * DAY];

/** Plain averages of a channel. Unlike the filters they keep a lasting change of level. */
export function countAverages(channel: string, { ends, rates }: Readings, ownSpread: number): Term[] {
  const meanOver = trailingMean(ends, rates);
  return [...SHORT_SPANS, ...LONG_SPANS].map((span) => ({
    name: `${channel}: mean of ${formatDuration(span)}`,
    factor: 'recent activity',
    prior: { cohortSpread: 0, ownSpread },
    needsScaling: true,
    feedsTrees: SHORT_SPANS.includes(span),
    valueAt: meanOver(span),
  }));
}

export function seizureAverages(timeline: Timeline): Term[] {
  return SHORT_SPANS.map((span) => {
    const rateAt = trailingSeizureRate(timeline, span);
    return {
      name: `seizures a day in ${formatDuration(span)}`,
      factor: 'recent seizures',
      prior: { cohortSpread: 0.03, ownSpread: 0.05 },
      needsScaling: true,
      feedsTrees: true,
      valueAt: (instant) => Math.log1p(rateAt(instant)),
    };
  });
}
