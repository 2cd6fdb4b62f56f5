import { NotApplicable } from '../../../../core/errors.js';
import { countBelow } from '../../../../core/sorted.js';
import { filterExamples } from '../../../../evaluation/examples.js';
import type { FitInput, Fitted } from '../../../Method.js';
import type { Weights } from '../../../neural/Scope.js';
import { foldCuts, foldOf } from './foldCuts.js';
import type { MinuteSeries } from './MinuteSeries.js';
import type { LstmParams } from './payneParameters.js';
import { lstmOver, partOf, type PayneStages, type Progress } from './PayneStages.js';
import type { Scale } from './scales.js';
import { scoreVectors, trainOnVectors, withInputs } from './VectorNetwork.js';

interface LstmPlan {
  readonly stages: PayneStages;
  readonly series: MinuteSeries;
  readonly scale: Scale;
  readonly params: LstmParams;
  /** Where the combination wants logits, and those of them that it will train on. */
  readonly times: Float64Array;
  readonly trainTimes: Float64Array;
}

/** Its state and logits are null, with a note of why, where the record cannot train it. */
export interface LstmStage extends Fitted<Weights | null> {
  readonly logits: Float64Array | null;
}

/** An LSTM for the combination. Each training time's logit is from a copy that did not learn from its stretch of the record. */
export async function fitLstmStage(plan: LstmPlan, input: FitInput<unknown>, progress: Progress): Promise<LstmStage> {
  const { stages, series, scale, params, times, trainTimes } = plan;
  const [name, lstm] = [`payne-lstm-${scale.name}`, lstmOver(series, scale, params)];
  try {
    const { state, tuned } = await stages.lstm(series, scale, params, partOf(progress, 0, 2));
    const [cuts, logits] = [foldCuts(withInputs(lstm, input.train)), await scoreVectors(lstm, state, times)];
    for (let fold = 0, folds = cuts.length + 1; fold < folds; fold++) {
      const others = { ...input, train: filterExamples(input.train, (time) => foldOf(cuts, time) !== fold) };
      const share = partOf(partOf(progress, 1, 2), fold, folds);
      const { trained } = await trainOnVectors(name, lstm, params, others, share, `fold ${fold + 1} of ${folds}`);
      const own = trainTimes.filter((time) => foldOf(cuts, time) === fold);
      const unseen = await scoreVectors(lstm, trained.weights, own);
      own.forEach((time, at) => (logits[countBelow(times, time)] = unseen[at]));
    }
    return { state, tuned, logits };
  } catch (error) {
    if (!(error instanceof NotApplicable)) throw error;
    return { state: null, logits: null, notes: [`The ${scale.name} LSTM is left out. ${error.message}`] };
  }
}
