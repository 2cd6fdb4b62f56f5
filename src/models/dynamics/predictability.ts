import { formatDuration } from '../../core/duration.js';
import type { FeatureColumn } from '../../core/featureTable.js';
import type { Random } from '../../core/Random.js';
import { finiteOrNull, mean, median } from '../../core/summaries.js';
import { midranks } from '../../evaluation/metrics/ranking.js';
import type { Insight } from '../Insight.js';
import type { Regression } from './forms/Form.js';
import { linear } from './forms/polynomial.js';

/** Each feature's R squared under the linear form, with the first and last halves of the examples forecasting each other. */
export async function crossValidatedR2({ taps, courses, targets }: Regression, random: Random): Promise<number[]> {
  const count = targets[0].length;
  const halves = [
    [0, count >> 1],
    [count >> 1, count],
  ].map(([from, to]) => ({
    taps,
    courses: courses.map((course) => course.subarray(from * taps, to * taps)),
    targets: targets.map((target) => target.subarray(from, to)),
    next: [],
  }));
  const errors = targets.map(() => 0);
  for (const [side, held] of halves.entries()) {
    const forecasts = await linear.forecast(await linear.fit(halves[1 - side], random), held);
    held.targets.forEach((target, feature) =>
      target.forEach((value, row) => (errors[feature] += (value - forecasts[feature][row]) ** 2)),
    );
  }
  return targets.map((target, feature) => {
    const centre = mean(target);
    return 1 - errors[feature] / target.reduce((sum, value) => sum + (value - centre) ** 2, 0);
  });
}

/** Over the pairs in which both are known; NaN with under three, or with no spread. */
export function spearman(first: readonly number[], second: readonly number[]): number {
  const [a, b] = [first, second].map((values) =>
    midranks(values.filter((_, at) => Number.isFinite(first[at] + second[at]))),
  );
  const moment = (x: Float64Array, y: Float64Array): number =>
    mean(x.map((rank, at) => rank * y[at])) - ((a.length + 1) / 2) ** 2;
  return a.length < 3 ? NaN : moment(a, b) / Math.sqrt(moment(a, a) * moment(b, b));
}

interface Predictability {
  readonly columns: readonly FeatureColumn[];
  /** For each column; null where the method has no measure of it. */
  readonly importance: readonly number[] | null;
  readonly horizons: readonly number[];
  /** For each horizon and column. */
  readonly r2: readonly (readonly number[])[];
}

/** Acharya (2025), Figures 3 and 4. */
export function predictabilityInsights({ columns, importance, horizons, r2 }: Predictability): Insight[] {
  const byHorizon = { title: 'Horizon', labels: horizons.map(formatDuration) };
  const row = (value: (own: readonly number[]) => number): (number | null)[] =>
    r2.map((own) => finiteOrNull(value(own)));
  const categoryOf = (at: number): string => columns[at].category ?? 'other';
  const categories = [...new Set(columns.map((_, at) => categoryOf(at)))].sort();
  const insights: Insight[] = [
    {
      name: 'predictability',
      title: 'Predictability by horizon and category',
      description:
        "The median, over a category's features, of the cross-validated R squared of a linear forecast from the feature's own past.",
      chart: 'LINES',
      rows: { title: 'Category', labels: categories },
      columns: byHorizon,
      valueTitle: 'Median R squared',
      values: categories.map((category) =>
        row((own) => median(own.filter((value, at) => categoryOf(at) === category && Number.isFinite(value)))),
      ),
    },
    {
      name: 'predictability-by-feature',
      title: 'Predictability of each feature',
      description:
        "The cross-validated R squared of a linear forecast from the feature's own past. Of very many features, an even sample.",
      chart: 'HEATMAP',
      rows: { title: 'Feature', labels: columns.map(({ name }) => name) },
      columns: byHorizon,
      valueTitle: 'R squared',
      values: columns.map((_, at) => row((own) => own[at])),
    },
  ];
  if (!importance) return insights;
  return insights.concat({
    name: 'predictability-and-importance',
    title: 'Predictability against importance',
    description:
      'Whether the features that matter to the classifier are those that can be forecast. The paper reports the horizon of 2m.',
    chart: 'BARS',
    rows: { title: 'Measure', labels: ['Spearman'] },
    columns: byHorizon,
    valueTitle: 'Rank correlation of R squared with importance',
    values: [row((own) => spearman(own, importance))],
  });
}
