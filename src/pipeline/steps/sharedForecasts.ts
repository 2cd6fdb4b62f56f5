import { filterForecasts, type Forecasts } from '../../evaluation/Forecasts.js';
import type { ScoringBasis } from '../../evaluation/ScoringBasis.js';
import { readJson } from '../../store/readJson.js';
import type { Store } from '../../store/Store.js';
import type { EvaluationDetails, EvaluationSummary } from './evaluationStep.js';
import { readForecasts } from './storedForecasts.js';

/** An evaluation's files. Their names hold its key, so they stand for its content in the keys of later steps. */
export interface ForecastFiles {
  readonly forecastsPath: string;
  readonly detailsPath: string;
}

export function filesOf(summary: EvaluationSummary | null): ForecastFiles | null {
  return summary?.forecastsPath ? { forecastsPath: summary.forecastsPath, detailsPath: summary.detailsPath } : null;
}

/** The forecasts of evaluations of one patient under one protocol, at the times that all of them have. */
export async function sharedForecasts(
  store: Store,
  evaluations: readonly ForecastFiles[],
): Promise<{ forecasts: Forecasts[]; basis: ScoringBasis }> {
  const all = await Promise.all(evaluations.map(({ forecastsPath }) => readForecasts(store, forecastsPath)));
  const timeSets = all.map(({ issuedAt }) => new Set(issuedAt));
  const shared = new Set(all[0].issuedAt.filter((time) => timeSets.every((times) => times.has(time))));
  const { basis } = await readJson<Required<EvaluationDetails>>(store, evaluations[0].detailsPath);
  return { forecasts: all.map((own) => filterForecasts(own, (index) => shared.has(own.issuedAt[index]))), basis };
}
