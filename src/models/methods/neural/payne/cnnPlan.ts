import { HOUR } from '../../../../core/duration.js';
import type { Examples } from '../../../../evaluation/examples.js';
import type { MethodInput } from '../../../Method.js';
import { sampleWindows } from '../windows/sampleWindows.js';
import { layOutWindows } from '../windows/WindowLayout.js';
import type { WindowPlan } from '../windows/WindowTrainer.js';
import { cnnNetwork } from './payneNetworks.js';
import { type CnnParams, minuteRequest } from './payneParameters.js';

const INTERICTAL_MARGIN = 5 * HOUR;

/** The CNN, with the balanced sample of minutes that it learns from (Payne 2023, "CNN"). */
export async function cnnPlan(
  { history, protocol }: Omit<MethodInput<unknown>, 'params'>,
  params: CnnParams,
  train: Examples,
): Promise<WindowPlan> {
  const name = 'payne-cnn';
  const layout = await layOutWindows(name, history, minuteRequest(params));
  const options = { step: protocol.step, maxExamples: params.maxExamples, margin: INTERICTAL_MARGIN };
  const examples = sampleWindows(history, layout.request, train, options);
  return { name, layout, network: cnnNetwork(params), settings: params, examples };
}
