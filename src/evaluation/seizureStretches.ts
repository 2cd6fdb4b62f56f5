import type { Interval } from '../core/intervals.js';
import { countAtOrBelow } from '../core/sorted.js';
import { endOf, type TimedSeizure } from '../core/Timeline.js';
import type { Schedule } from './Schedule.js';

export function midwayBetween(earlier: TimedSeizure, later: TimedSeizure): number {
  return (endOf(earlier) + later.onset) / 2;
}

/**
 * Divides the forecast times into one stretch for each seizure, cut as near midway as keeps all the forecasts of a
 * seizure together. Seizures that share a forecast share a stretch.
 */
export function seizureStretches(schedule: Schedule, times: Float64Array): Interval[] {
  const { from, to } = schedule.windowsAt(times);
  const seizures = schedule.seizuresForecastAt(times);
  const cuts = seizures.slice(1).flatMap((later, index) => {
    const earlier = seizures[index];
    const [firstPast, firstOfLater] = [countAtOrBelow(from, earlier.onset), countAtOrBelow(to, later.onset)];
    if (firstPast > firstOfLater) return [];
    return Math.min(times[firstOfLater], Math.max(times[firstPast], midwayBetween(earlier, later)));
  });
  return [-Infinity, ...cuts].map((start, index) => ({ start, end: cuts[index] ?? Infinity }));
}
