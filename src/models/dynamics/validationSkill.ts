import { filterExamples } from '../../evaluation/examples.js';
import { areaOf, rocAuc, tallyOf } from '../../evaluation/metrics/ranking.js';
import { rankWarnings } from '../../evaluation/metrics/warningCurve.js';
import { Schedule } from '../../evaluation/Schedule.js';
import type { FitInput } from '../Method.js';

/** A warning lasts a window, so this many forecasts in each are enough to rank the candidates. */
const FORECASTS_A_WINDOW = 10;

/** A function giving a forecaster's PP-AUC on the validation times, or its ROC AUC where they hold no seizure to warn of. */
export function validationSkill({
  validation,
  history,
  protocol,
}: FitInput<unknown>): (predict: (times: Float64Array) => Promise<Float64Array>) => Promise<number> {
  const schedule = new Schedule(history.timeline, protocol);
  const stride = Math.max(1, Math.floor(protocol.window / protocol.step / FORECASTS_A_WINDOW));
  const asked = filterExamples(validation, (_, index) => index % stride === 0);
  return async (predict) => {
    const all = await predict(asked.times);
    const { times, labels } = filterExamples(asked, (_, index) => !Number.isNaN(all[index]));
    const scores = all.filter((score) => !Number.isNaN(score));
    return areaOf(tallyOf(rankWarnings(schedule.windowsAt(times), scores, schedule))) ?? rocAuc(scores, labels) ?? 0;
  };
}
