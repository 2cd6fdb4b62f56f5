import { DAY } from '../../../core/duration.js';
import { LocalClock } from '../../../core/LocalClock.js';
import type { Protocol } from '../../../evaluation/Protocol.js';
import type { Term } from './Term.js';

const HARMONICS = [1, 2, 3, 4, 5];

/** Harmonics of the local clock, averaged over the forecast window. Over whole days they vanish. */
export function clockTerms(timeZone: string, { leadTime, window }: Protocol): Term[] {
  if (window % DAY === 0) return [];
  const clock = new LocalClock(timeZone);
  return HARMONICS.flatMap((harmonic) => {
    const halfAngle = (Math.PI * harmonic * window) / DAY;
    return (['cos', 'sin'] as const).map((axis): Term => ({
      name: `clock harmonic ${harmonic} ${axis}`,
      factor: 'time of day',
      prior: { cohortSpread: 0.2 / harmonic, ownSpread: 0.55 / harmonic },
      feedsTrees: harmonic <= 2,
      valueAt(instant) {
        const angle = (Math.PI * harmonic * clock.hourOfDay(instant + leadTime + window / 2)) / 12;
        return (Math[axis](angle) * Math.sin(halfAngle)) / halfAngle;
      },
    }));
  });
}
