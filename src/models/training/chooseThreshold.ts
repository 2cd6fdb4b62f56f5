import type { Examples } from '../../evaluation/examples.js';
import { rankOutcomes, tallyOf } from '../../evaluation/metrics/ranking.js';
import { bestThreshold, operatingPoints, warningCurve } from '../../evaluation/metrics/warningCurve.js';
import type { Schedule } from '../../evaluation/Schedule.js';

/** The threshold with the best performance product on validation; null where never warning does as well. */
export function chooseThreshold(schedule: Schedule, held: Examples, probabilities: Float64Array): number | null {
  const curve = warningCurve(schedule.windowsAt(held.times), probabilities, schedule);
  if (curve.length > 0 || schedule.protocol.target === 'SEIZURE') return bestThreshold(curve);
  // High-risk periods can be known without any seizure. They then stand for the seizures, and all windows for time.
  const ranking = { ...rankOutcomes(probabilities, held.labels), negatives: probabilities.map(() => 1) };
  return bestThreshold(operatingPoints(tallyOf(ranking)));
}
