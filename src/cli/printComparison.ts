import { ProdromeError } from '../core/errors.js';
import { unknownName } from '../core/suggest.js';
import type { MetricName } from '../evaluation/scoreForecasts.js';
import { renderTable } from '../formats/tables/renderTable.js';
import { compare, type Comparison } from '../pipeline/comparison/compare.js';
import { renderComparison } from '../pipeline/comparison/comparisonTable.js';
import { planComparison } from '../pipeline/comparison/planComparison.js';
import type { Pipeline } from '../pipeline/Pipeline.js';
import { Planner } from '../pipeline/Planner.js';
import { cohortMembers, listCohorts } from '../store/cohorts.js';
import { ProgressLine } from './ProgressLine.js';

export interface CompareOptions {
  readonly cohort: string;
  readonly methods: readonly string[];
  readonly protocol?: string;
  readonly metric: MetricName;
  readonly format: 'table' | 'csv' | 'markdown' | 'latex' | 'json';
}

function asJson({ plan, metric, columns, rows, tests }: Comparison): string {
  const rowsAsJson = rows.map(({ patient: { code, simulated }, cells }) => ({
    patient: { code, simulated },
    cells: cells.map(({ value, metrics, evaluation: { task, state, reason } }) => ({
      value,
      metrics,
      evaluation: { id: task.key, state, reason },
    })),
  }));
  return `${JSON.stringify({ protocol: plan.protocol.preset, metric, columns, rows: rowsAsJson, tests }, null, 2)}\n`;
}

function asText(comparison: Comparison): string {
  const tests = {
    caption: 'Paired over patients (two-sided Wilcoxon signed-rank)',
    header: ['methods', 'patients', 'p', 'Holm p'],
    body: comparison.tests.map(({ a, b, patientCount, pValue, adjustedPValue }) => [
      `${a} vs ${b}`,
      String(patientCount),
      ...[pValue, adjustedPValue].map((p) => p?.toPrecision(2) ?? null),
    ]),
    footer: [],
  };
  const isSimulated = comparison.rows.some(({ patient }) => patient.simulated);
  return [
    renderComparison(comparison, 'TEXT'),
    ...(tests.body.length > 0 ? [renderTable(tests, 'TEXT')] : []),
    `${isSimulated ? 'Figures from simulated patients say nothing of accuracy on people. ' : ''}Research software, not a medical device.\n`,
  ].join('\n');
}

const WRITERS: Record<CompareOptions['format'], (comparison: Comparison) => string> = {
  table: asText,
  json: asJson,
  csv: (comparison) => renderComparison(comparison, 'CSV'),
  markdown: (comparison) => renderComparison(comparison, 'MARKDOWN'),
  latex: (comparison) => renderComparison(comparison, 'LATEX'),
};

export async function printComparison(pipeline: Pipeline, options: CompareOptions): Promise<void> {
  const plan = planComparison(
    options.methods.map((method) => ({ method })),
    { preset: options.protocol },
  );
  const cohorts = await listCohorts(pipeline.store, null);
  const cohort = cohorts.find(({ name }) => name === options.cohort);
  if (!cohort)
    throw unknownName(
      'NOT_FOUND',
      'cohort',
      options.cohort,
      cohorts.map(({ name }) => name),
    );

  const progress = new ProgressLine('Comparing');
  const request = { patients: await cohortMembers(pipeline.store, cohort.id), plan, metric: options.metric };
  const comparison = await compare(pipeline, new Planner(pipeline.store, null), request, {
    wait: Infinity,
    compute: true,
    onProgress: (share) => progress.update(share),
  });
  progress.clear();
  if (comparison.state !== 'READY')
    throw new ProdromeError('UNAVAILABLE', comparison.reason ?? `The comparison is ${comparison.state}.`);
  for (const { patient, cells } of comparison.rows) {
    cells.forEach(({ evaluation }, column) => {
      if (evaluation.reason)
        console.error(`${patient.code}, ${plan.labels[column]}: ${evaluation.state}. ${evaluation.reason}`);
    });
  }
  process.stdout.write(WRITERS[options.format](comparison));
}
