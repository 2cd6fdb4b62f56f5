import { createHash } from 'node:crypto';
import { union } from '../../core/intervals.js';
import { type Curves, curvesOf } from '../../evaluation/metrics/curves.js';
import { type Warning, warningRecord } from '../../evaluation/metrics/warnings.js';
import { type Metrics, scoreForecasts } from '../../evaluation/scoreForecasts.js';
import type { ScoringBasis } from '../../evaluation/ScoringBasis.js';
import { type SeizureOutcome, seizureOutcomes } from '../../evaluation/seizureOutcomes.js';
import type { TrainedModel } from '../../models/training/TrainedModel.js';
import { readJson } from '../../store/readJson.js';
import { clipEvaluation } from '../clips/clipEvaluation.js';
import { usesClips } from '../clips/usesClips.js';
import { type Step, taskOf } from '../Task.js';
import { recordDonors } from './donors.js';
import { type Experiment, experimentVersion } from './Experiment.js';
import { forecastFolds, planFolds } from './forecastFolds.js';
import { modelStep } from './modelStep.js';

export { sensitivityAt, timeInWarningAt } from '../../evaluation/metrics/warningCurve.js';

/** Tables read thousands of these, so all that is long goes in the details. */
export interface EvaluationSummary {
  readonly metrics: Metrics;
  /** Both null for clips, which have no clock. */
  readonly testFrom: number | null;
  readonly forecastsPath: string | null;
  readonly modelKeys: readonly string[];
  /** EvaluationDetails. */
  readonly detailsPath: string;
  /** Equal for evaluations that scored the same forecast times. */
  readonly timesDigest: string;
}

export interface EvaluationDetails {
  readonly curves: Curves;
  /** The rest is absent for clips. */
  readonly warnings?: readonly Warning[];
  readonly seizures?: readonly SeizureOutcome[];
  /** Of the first model. */
  readonly validation?: Metrics;
  readonly basis?: ScoringBasis;
}

export const SCORING_VERSION = 2;

export const evaluationStep: Step<Experiment, EvaluationSummary> = {
  name: 'evaluation',
  version: (spec) => [SCORING_VERSION, experimentVersion(spec)],

  async compute(task, context) {
    const facts = await context.facts();
    if (usesClips(facts.patient, task.spec.model)) return clipEvaluation(task, context);
    const plan = planFolds(task.spec, facts);
    const { schedule, folds } = plan;
    const modelTasks = folds.map((_, fold) => taskOf(modelStep, task, { ...task.spec, training: { fold } }));
    const summaries = await context.ensureAll(modelTasks, { progressRange: [0, 0.9] });
    const forecasts = await forecastFolds(plan, context, (fold) => {
      context.progress(0.9 + (0.1 * fold) / folds.length);
      return readJson<TrainedModel>(context.store, summaries[fold].modelPath);
    });
    const tested = union(folds.flatMap(({ test }) => test));
    recordDonors(
      context,
      task.spec,
      summaries.flatMap(({ donorIds }) => donorIds),
    );
    const { protocol, onsets, atRisk, nearSeizure } = schedule;
    const record = warningRecord(forecasts, schedule);
    const details: EvaluationDetails = {
      curves: curvesOf(forecasts, schedule),
      warnings: record.warnings,
      seizures: seizureOutcomes(forecasts, record, schedule, tested),
      validation: summaries[0].card.validation,
      basis: { protocol, onsets, atRisk, nearSeizure },
    };
    return {
      metrics: scoreForecasts(forecasts, schedule),
      testFrom: tested[0].start > -Infinity ? tested[0].start : forecasts.issuedAt[0],
      modelKeys: modelTasks.map(({ key }) => key),
      forecastsPath: await context.writeColumns('forecasts', forecasts),
      detailsPath: await context.writeJson('details', details),
      timesDigest: createHash('sha256').update(forecasts.issuedAt).digest('hex').slice(0, 32),
    };
  },
};
