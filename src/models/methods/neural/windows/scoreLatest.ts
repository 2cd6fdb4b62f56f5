import { countAtOrBelow } from '../../../../core/sorted.js';
import type { PatientHistory } from '../../../PatientHistory.js';
import { coveredWindows } from './coveredWindows.js';
import { scoreWindows, type WindowModel, type WindowNetwork } from './WindowModel.js';

/** For each time, the value whose end is in the `hop` up to it; NaN if there is none. */
export function latestValues(ends: Float64Array, values: ArrayLike<number>, times: Float64Array, hop: number): Float64Array {
  return times.map((time) => {
    const last = countAtOrBelow(ends, time) - 1;
    return last >= 0 && ends[last] > time - hop ? values[last] : NaN;
  });
}

/** For each time, the logit of the last window that had ended by then. */
export async function scoreLatest(
  network: WindowNetwork,
  model: WindowModel,
  history: PatientHistory,
  times: Float64Array,
): Promise<Float64Array> {
  const { request } = model.layout;
  const { ends } = coveredWindows(history, request, times, 0);
  return latestValues(ends, await scoreWindows(network, model, history, ends), times, request.hop);
}
