import { type Command, InvalidArgumentError, Option } from 'commander';
import { suggest } from '../../core/suggest.js';
import { METRIC_FIELDS, type MetricName } from '../../evaluation/scoreForecasts.js';
import type { CompareOptions } from '../printComparison.js';
import { withPipeline } from '../withPipeline.js';

/** ROC_AUC, roc-auc and rocAuc all name the same metric. */
function parseMetric(text: string): MetricName {
  const bare = (name: string): string => name.replace(/[-_ ]/g, '').toLowerCase();
  const names = Object.keys(METRIC_FIELDS) as MetricName[];
  const metric = names.find((name) => bare(name) === bare(text));
  if (metric) return metric;
  throw new InvalidArgumentError(suggest(text, names));
}

export function addCompareCommand(program: Command): void {
  program
    .command('compare')
    .description('score methods on every patient of a cohort, under one protocol')
    .requiredOption('--cohort <name>', 'the cohort')
    .requiredOption('--methods <names>', 'comma-separated', (list) =>
      list
        .split(',')
        .map((name) => name.trim())
        .filter(Boolean),
    )
    .option('--protocol <name>', "a preset (default: the methods' own)")
    .option('--metric <name>', 'what the cells show', parseMetric, 'ROC_AUC')
    .addOption(
      new Option('--format <format>', 'how to write the table')
        .choices(['table', 'csv', 'markdown', 'latex', 'json'])
        .default('table'),
    )
    .action(async (options: CompareOptions, command: Command) => {
      const { printComparison } = await import('../printComparison.js');
      await withPipeline(command, (pipeline) => printComparison(pipeline, options));
    });
}
