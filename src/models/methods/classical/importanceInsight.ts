import type { FeatureColumn } from '../../../core/featureTable.js';
import type { Insight } from '../../Insight.js';
import { highest } from '../../learners/separation.js';

export const ABSOLUTE_WEIGHT = 'Absolute weight of the z-scored feature';

/** Most important first. A feature that the model does not read has an importance of NaN, and is not listed. */
export function importanceInsight(
  columns: readonly FeatureColumn[],
  importance: Float64Array,
  measure: string,
): Insight {
  const order = highest(importance, Infinity);
  return {
    name: 'feature-importance',
    title: 'Feature importance',
    description: 'How much the classifier depends on each feature that it reads, as Acharya (2025) measures it.',
    chart: 'BARS',
    rows: { title: 'Measure', labels: ['importance'] },
    columns: { title: 'Feature', labels: order.map((column) => columns[column].name) },
    valueTitle: measure,
    values: [order.map((column) => importance[column])],
  };
}
