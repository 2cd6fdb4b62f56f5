import { blockBootstrap, type BootstrapIntervals } from '../../evaluation/statistics/blockBootstrap.js';
import type { Step } from '../Task.js';
import { SCORING_VERSION } from './evaluationStep.js';
import { type ForecastFiles, sharedForecasts } from './sharedForecasts.js';

/** One of several evaluations, on the forecast times that they share. */
export interface IntervalsSpec {
  readonly evaluations: readonly ForecastFiles[];
  readonly index: number;
}

export const intervalsStep: Step<IntervalsSpec, BootstrapIntervals> = {
  name: 'intervals',
  version: () => SCORING_VERSION,

  async compute({ spec }, context) {
    const { forecasts, basis } = await sharedForecasts(context.store, spec.evaluations);
    return blockBootstrap(forecasts[spec.index], basis);
  },
};
