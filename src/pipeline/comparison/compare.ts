import { type ColumnSummary, type PairedTest, pairedTests, summariseColumns } from '../../evaluation/compareColumns.js';
import { METRIC_FIELDS, type MetricName, type Metrics } from '../../evaluation/scoreForecasts.js';
import { isActive } from '../../store/jobs.js';
import type { PatientRow } from '../../store/patients.js';
import { groupState } from '../jobs/jobViews.js';
import type { Outcome, State, Status } from '../Outcome.js';
import type { AskOptions, Pipeline } from '../Pipeline.js';
import type { Planner } from '../Planner.js';
import { evaluationStep, type EvaluationSummary } from '../steps/evaluationStep.js';
import type { Experiment } from '../steps/Experiment.js';
import { sharedScoresStep } from '../steps/sharedScoresStep.js';
import { subjectOf, type Task, taskOf } from '../Task.js';
import type { ComparisonPlan } from './planComparison.js';

export type EvaluationOutcome = Outcome<Experiment, EvaluationSummary>;

export interface ComparisonCell {
  readonly value: number | null;
  /** On the forecast times that the row's methods share. */
  readonly metrics: Metrics | null;
  readonly evaluation: EvaluationOutcome;
}

export interface ComparisonRow {
  readonly patient: PatientRow;
  readonly cells: readonly ComparisonCell[];
}

export interface Comparison extends Status {
  readonly plan: ComparisonPlan;
  readonly metric: MetricName;
  readonly columns: readonly ColumnSummary[];
  readonly rows: readonly ComparisonRow[];
  readonly tests: readonly PairedTest[];
}

interface Scored {
  readonly evaluations: EvaluationOutcome[][];
  /** By patient, where the row's methods did not all forecast at the same times. */
  readonly shared: Map<string, Outcome<readonly Experiment[], Metrics[]>>;
}

const readyIn = (row: readonly EvaluationOutcome[]): EvaluationOutcome[] =>
  row.filter(({ state }) => state === 'READY');
const timesDiffer = (row: readonly EvaluationOutcome[]): boolean =>
  new Set(readyIn(row).map(({ summary }) => summary?.timesDigest)).size > 1;

async function score(
  pipeline: Pipeline,
  tasks: Task<Experiment, EvaluationSummary>[][],
  options: AskOptions,
): Promise<Scored> {
  const deadline = Date.now() + options.wait;
  const outcomes = await pipeline.ask(tasks.flat(), options);
  const evaluations = tasks.map((row, index) => outcomes.slice(index * row.length, (index + 1) * row.length));
  const rescoring = evaluations
    .filter((row) => timesDiffer(row) && !row.some(({ state }) => isActive(state)))
    .map((row) =>
      taskOf(
        sharedScoresStep,
        row[0].task,
        readyIn(row).map(({ task }) => task.spec),
      ),
    );
  const shared = await pipeline.ask(rescoring, {
    ...options,
    priority: 1,
    wait: Math.max(0, deadline - Date.now()),
    onProgress: undefined,
  });
  return { evaluations, shared: new Map(shared.map((outcome) => [outcome.task.patientId, outcome])) };
}

function overallState(outcomes: readonly Outcome[], evaluations: readonly Outcome[]): Pick<Status, 'state' | 'reason'> {
  const states = outcomes.map(({ state }) => state);
  if (states.some(isActive)) return { state: groupState(states), reason: null };
  if (states.includes('NOT_COMPUTED')) return { state: 'NOT_COMPUTED', reason: null };
  if (evaluations.length === 0) return { state: 'NOT_APPLICABLE', reason: 'The cohort has no patients.' };
  // One patient's failure is that cell's reason, not the table's.
  const state: State = evaluations.every((outcome) => outcome.state === 'FAILED') ? 'FAILED' : 'READY';
  return { state, reason: state === 'FAILED' ? `Every evaluation failed. The first: ${evaluations[0].reason}` : null };
}

export interface ComparisonRequest {
  readonly patients: readonly PatientRow[];
  readonly plan: ComparisonPlan;
  readonly metric: MetricName;
}

/** Patients by methods, each row scored on the forecast times that its applicable methods share. */
export async function compare(
  pipeline: Pipeline,
  planner: Planner,
  request: ComparisonRequest,
  options: AskOptions,
): Promise<Comparison> {
  const { patients, plan, metric } = request;
  const taskFor = async (
    patient: PatientRow,
    model: Experiment['model'],
  ): Promise<Task<Experiment, EvaluationSummary>> =>
    taskOf(evaluationStep, subjectOf(patient), {
      model,
      protocol: plan.protocol,
      donors: await planner.donors(patient, model),
    });
  const tasks = await Promise.all(
    patients.map((patient) => Promise.all(plan.specs.map((model) => taskFor(patient, model)))),
  );
  const { evaluations, shared } = await score(pipeline, tasks, options);

  const rows = patients.map((patient, index) => {
    const row = evaluations[index];
    const metricsOf = (evaluation: EvaluationOutcome): Metrics | null | undefined =>
      timesDiffer(row)
        ? shared.get(patient.id)?.summary?.[readyIn(row).indexOf(evaluation)]
        : evaluation.summary?.metrics;
    const cells = row.map((evaluation) => {
      const metrics = metricsOf(evaluation) ?? null;
      return { evaluation, metrics, value: metrics?.[METRIC_FIELDS[metric]] ?? null };
    });
    return { patient, cells };
  });

  const outcomes = [...evaluations.flat(), ...shared.values()];
  const job = await pipeline.group(outcomes, options.requestedBy);
  if (job && options.compute)
    pipeline.continueOnce(job.id, () => score(pipeline, tasks, { ...options, wait: Infinity }));
  const values = rows.map((row) => row.cells.map((cell) => cell.value));
  return {
    ...overallState(outcomes, evaluations.flat()),
    cached: outcomes.every((outcome) => outcome.cached),
    job,
    plan,
    metric,
    rows,
    columns: summariseColumns(plan.labels, values),
    tests: pairedTests(plan.labels, values),
  };
}
