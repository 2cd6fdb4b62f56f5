import { countAtOrBelow } from '../../../../core/sorted.js';
import type { PatientHistory } from '../../../PatientHistory.js';
import { coveredWindows } from './coveredWindows.js';
import { scoreWindows, type WindowModel, type WindowNetwork } from './WindowModel.js';

/** For each time, the logit of the last window that had ended by then. */
export async function scoreLatest(
  network: WindowNetwork,
  model: WindowModel,
  history: PatientHistory,
  times: Float64Array,
): Promise<Float64Array> {
  const { request } = model.layout;
  const { ends } = coveredWindows(history, request, times, 0);
  const logits = await scoreWindows(network, model, history, ends);
  return times.map((time) => {
    const last = countAtOrBelow(ends, time) - 1;
    return last >= 0 && ends[last] > time - request.hop ? logits[last] : NaN;
  });
}
