import { curvesOf } from '../../evaluation/metrics/curves.js';
import { type Metrics, scoreForecasts } from '../../evaluation/scoreForecasts.js';
import type { Step } from '../Task.js';
import { SCORING_VERSION } from './evaluationStep.js';
import { type ForecastFiles, sharedForecasts } from './sharedForecasts.js';

/** Both in the order of the evaluations. */
export interface SharedScores {
  readonly metrics: readonly Metrics[];
  /** A list of Curves. */
  readonly curvesPath: string;
}

/** One patient's evaluations, scored again on the forecast times that all of them have. */
export const sharedScoresStep: Step<readonly ForecastFiles[], SharedScores> = {
  name: 'shared-scores',
  version: () => SCORING_VERSION,

  async compute(task, context) {
    const { forecasts, basis } = await sharedForecasts(context.store, task.spec);
    return {
      metrics: forecasts.map((own) => scoreForecasts(own, basis)),
      curvesPath: await context.writeJson(
        'curves',
        forecasts.map((own) => curvesOf(own, basis)),
      ),
    };
  },
};
