import { DAY } from '../../../../core/duration.js';
import type { LocalClock } from '../../../../core/LocalClock.js';

export const CLOCK_INPUTS = 6;

/**
 * How far the local day, week (from Monday) and month have run, and each one's distance from its nearer end, all from
 * 0 to 1 (Payne 2023, "Combination model").
 */
export function clockInputs(clock: LocalClock, time: number): number[] {
  const [date, day] = [new Date(clock.dayNumber(time) * DAY), clock.hourOfDay(time) / 24];
  const daysInMonth = new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1, 0)).getUTCDate();
  const shares = [day, (((date.getUTCDay() + 6) % 7) + day) / 7, (date.getUTCDate() - 1 + day) / daysInMonth];
  return shares.flatMap((share) => [share, 2 * Math.min(share, 1 - share)]);
}
