import { DAY, formatDuration, HOUR } from '../../../core/duration.js';
import { type SeizureTrain, USUAL } from './SeizureTrain.js';
import { keepingLast, type Term } from './Term.js';

const MEMORIES = [2 * HOUR, 8 * HOUR, DAY, 3 * DAY, 7 * DAY, 21 * DAY, 60 * DAY];
/** Of the logarithm of the hours since a seizure: from none to 46 days. */
const BUMP_CENTRES = Array.from({ length: 15 }, (_, index) => index / 2);
const BUMP_WIDTH = 0.45;
const PERIODS = Array.from({ length: 9 }, (_, index) => Math.round(48 * 1.5 ** index) * HOUR);
/** In periods. Real cycles wander, and forgetting quickly follows them best. */
const CYCLE_MEMORY = 0.6;

/** Self-excitation (Hawkes 1971): recent seizures against the number that the patient's rate would give. */
function excitation(train: SeizureTrain, rate: number): Term[] {
  return MEMORIES.map((memory) => {
    const faded = train.faded(memory);
    return {
      name: `seizures over ${formatDuration(memory)}`,
      factor: 'recent seizures',
      // Seizures cluster in most patients, which is worth knowing where there are no donors to say so.
      prior: { mean: memory <= DAY ? 0.15 : 0, cohortSpread: 0.2, ownSpread: 0.15 },
      valueAt(instant) {
        const { seizures, exposure } = faded(instant);
        return Math.log((seizures[0] + 0.5) / (rate * exposure[0] + 0.5));
      },
    };
  });
}

/** A free curve over the time since the last seizure, for refractory spells and for seizures that fall due. */
function renewal(train: SeizureTrain, rate: number, ahead: number): Term[] {
  const factor = 'recent seizures';
  const quietFor = keepingLast((instant) => train.quietFor(instant));
  const overdue = (instant: number): number => Math.min(2, Math.log((quietFor(instant) + ahead + DAY / 2) * rate));
  const prior = { cohortSpread: 0.2, ownSpread: 0.1 };
  return [
    {
      name: 'wait against the usual',
      factor,
      prior,
      feedsTrees: true,
      valueAt: (instant) => Math.max(-3, overdue(instant)) / 1.5,
    },
    { name: 'wait beyond the usual', factor, prior, valueAt: (instant) => Math.max(0, overdue(instant)) },
    {
      name: 'seizure in the last day',
      factor,
      prior: { cohortSpread: 0.3, ownSpread: 0.05 },
      valueAt: (instant) => Number(quietFor(instant) < DAY),
    },
    ...BUMP_CENTRES.map((centre): Term => ({
      name: `wait near ${Math.expm1(centre).toFixed(1)}h`,
      factor,
      prior: { cohortSpread: 0.25, ownSpread: 0.3 },
      valueAt(instant) {
        const wait = Math.min(7, Math.log1p((quietFor(instant) + ahead) / HOUR));
        return Math.exp(-0.5 * ((wait - centre) / BUMP_WIDTH) ** 2);
      },
    })),
  ];
}

/** Oscillators driven by the seizures beyond those expected, scaled to the swing that chance would give them. */
function cycles(train: SeizureTrain, rate: number): Term[] {
  const lately = keepingLast(train.faded(60 * DAY));
  return PERIODS.flatMap((period) => {
    const faded = keepingLast(train.faded(CYCLE_MEMORY * period, period));
    const swing = Math.sqrt((rate * CYCLE_MEMORY * period) / 2);
    return ['cos', 'sin'].map((axis, part): Term => ({
      name: `seizure cycle ${formatDuration(period)} ${axis}`,
      factor: 'cycle phase',
      prior: { cohortSpread: 0.03, ownSpread: 0.14 },
      valueAt(instant) {
        const [slow, { seizures, exposure }] = [lately(instant), faded(instant)];
        const level = (slow.seizures[0] + USUAL.rate * USUAL.weight) / (slow.exposure[0] + USUAL.weight);
        return (seizures[part] - level * exposure[part]) / swing;
      },
    }));
  });
}

/** What seizure times alone say. `ahead` is how far the forecast window lies from its issue. */
export function seizureTerms(train: SeizureTrain, rate: number, ahead: number): Term[] {
  return [...excitation(train, rate), ...renewal(train, rate, ahead), ...cycles(train, rate)];
}
