import { coverageOf, totalLength } from '../../core/intervals.js';
import type { Schedule } from '../Schedule.js';
import { descendingOrder } from './ranking.js';
import { type ForecastWindows, judgedTime, warningStarts } from './warnings.js';

export interface OperatingPoint {
  readonly threshold: number;
  readonly sensitivity: number;
  readonly timeInWarning: number;
}

/** The highest score whose span holds each instant, else -Infinity. All three time lists ascend. */
function highestScoreAt(
  instants: ArrayLike<number>,
  starts: Float64Array,
  ends: Float64Array,
  scores: Float64Array,
): Float64Array {
  const candidates = new Uint32Array(scores.length);
  let [head, tail, next] = [0, 0, 0];
  return Float64Array.from(instants, (instant) => {
    for (; next < scores.length && starts[next] <= instant; next++) {
      while (tail > head && scores[candidates[tail - 1]] <= scores[next]) tail--;
      candidates[tail++] = next;
    }
    while (head < tail && ends[candidates[head]] <= instant) head++;
    return head < tail ? scores[candidates[head]] : -Infinity;
  });
}

/** Sensitivity against time in warning at every threshold that changes either, highest first. Empty without seizures. */
export function warningCurve(forecasts: ForecastWindows, scores: Float64Array, schedule: Schedule): OperatingPoint[] {
  const starts = warningStarts(forecasts, schedule);
  const judged = judgedTime(forecasts, schedule);
  const [covered, time] = [coverageOf(judged), totalLength(judged)];
  const seizureScores = highestScoreAt(schedule.onsets, forecasts.from, forecasts.to, scores).filter(
    (score) => score > -Infinity,
  );
  if (seizureScores.length === 0 || time === 0) return [];

  // Between two neighbouring edges the same forecasts are in force, so one score decides the piece.
  const edges = Float64Array.from([...starts, ...forecasts.to]).sort();
  const pieceScores = highestScoreAt(edges.subarray(0, -1), starts, forecasts.to, scores);
  const allScores = Float64Array.from([...pieceScores, ...seizureScores]);
  const order = descendingOrder(allScores);
  const points: OperatingPoint[] = [];
  let [warnedTime, warnedSeizures] = [0, 0];
  order.forEach((index, position) => {
    const threshold = allScores[index];
    if (index < pieceScores.length) warnedTime += covered(edges[index], edges[index + 1]);
    else warnedSeizures++;
    if (threshold === -Infinity || allScores[order[position + 1]] === threshold) return;
    points.push({
      threshold,
      sensitivity: warnedSeizures / seizureScores.length,
      timeInWarning: Math.min(1, warnedTime / time),
    });
  });
  return points;
}

/** PP-AUC (Acharya 2025): the area under the curve, by trapezoids from the origin. */
export function areaUnder(curve: readonly OperatingPoint[]): number | null {
  if (curve.length === 0) return null;
  return curve.reduce((area, point, index) => {
    const before = curve[index - 1] ?? { sensitivity: 0, timeInWarning: 0 };
    return area + ((point.timeInWarning - before.timeInWarning) * (point.sensitivity + before.sensitivity)) / 2;
  }, 0);
}

/** The threshold with the best performance product; null where none is above zero. */
export function bestThreshold(curve: readonly OperatingPoint[]): number | null {
  let best: { threshold: number | null; product: number } = { threshold: null, product: 1e-9 };
  for (const { threshold, sensitivity, timeInWarning } of curve) {
    const product = sensitivity * (1 - timeInWarning);
    if (product > best.product) best = { threshold, product };
  }
  return best.threshold;
}
