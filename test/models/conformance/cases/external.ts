import { DAY } from '../../../../src/core/duration.js';
import { Random } from '../../../../src/core/Random.js';
import { countsScene } from '../patients.js';

/** The twin's imported forecasts are the patient's up to the turn, and others after it. The sparse patient has none. */
function scene() {
  const { drafts, turn, ...rest } = countsScene({ days: 120 });
  const issuedAt = Float64Array.from({ length: 120 }, (_, day) => drafts[0].recording.start + day * DAY);
  const random = new Random(1);
  const own = issuedAt.map(() => random.integer(100) / 100);
  const sets = [own, own.map((value, day) => (issuedAt[day] <= turn ? value : 1 - value))];
  const withForecasts = (draft, at) =>
    sets[at] ? { ...draft, forecasts: { name: 'python', issuedAt, probability: sets[at] } } : draft;
  return { ...rest, turn, drafts: drafts.map(withForecasts) };
}

export const cases = [{ spec: { method: 'external' }, scene }];
