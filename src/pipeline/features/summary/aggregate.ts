import { ProdromeError } from '../../../core/errors.js';
import { finiteOrNull } from '../../../core/summaries.js';
import type { Arrays } from '../../../store/arrays/Arrays.js';
import type { Store } from '../../../store/Store.js';
import type { CellIndex } from './CellIndex.js';
import type { Grouping } from './Grouping.js';

/** Exact quantiles hold every value: so many fit in each megabyte of DuckDB's memory, with room to sort. */
const VALUES_A_MEGABYTE = 30_000;

export interface Aggregates {
  count: number;
  mean: number | null;
  sd: number | null;
  min: number | null;
  max: number | null;
  quantiles: (number | null)[];
  histogram: { edges: number[]; counts: number[] } | null;
}

/** Runs of columns whose values fit in memory together. */
function batchesOf(valueCounts: readonly number[], most: number): [number, number][] {
  const batches: [number, number][] = [];
  let held = 0;
  valueCounts.forEach((count, column) => {
    if (count > most) {
      throw new ProdromeError(
        'LIMIT_EXCEEDED',
        `Quantiles take up to ${most} values a column (PRODROME_DUCKDB_MEMORY_MB), and one has ${count}. Narrow the range, or ask for a histogram.`,
        'quantiles',
      );
    }
    if (batches.length === 0 || held + count > most) {
      batches.push([column, column]);
      held = 0;
    }
    held += count;
    batches[batches.length - 1][1]++;
  });
  return batches;
}

async function addHistograms(
  arrays: Arrays,
  index: CellIndex,
  { histogram }: Grouping,
  cells: Aggregates[][],
): Promise<void> {
  if (!histogram) return;
  const { bins } = histogram;
  const extreme = (column: number, end: 'min' | 'max'): number =>
    cells.reduce((found, group) => Math[end](found, group[column][end] ?? found), end === 'min' ? Infinity : -Infinity);
  // A column has the same edges in every group, so that groups can be compared.
  const low = Float64Array.from(cells[0], (_, column) => histogram.low ?? extreme(column, 'min'));
  const high = Float64Array.from(cells[0], (_, column) => histogram.high ?? extreme(column, 'max'));
  low.forEach((from, column) => {
    const edges = Array.from({ length: bins + 1 }, (_, at) => from + ((high[column] - from) * at) / bins);
    for (const group of Number.isFinite(from) ? cells : [])
      group[column].histogram = { edges, counts: edges.slice(1).fill(0) };
  });
  const sql = `SELECT grp, c.target, CASE WHEN value = high THEN $bins - 1 ELSE least(floor((value - low) * $bins / (high - low)), $bins - 1) END::DOUBLE AS bin, count(*)::DOUBLE
    FROM (${index.cells(arrays)}) c JOIN edges e ON e.target = c.target WHERE value BETWEEN low AND high GROUP BY ALL`;
  const tables = { ...index.tables(0, low.length), edges: { target: Int32Array.from(low.keys()), low, high } };
  for await (const [groups, columns, bin, counts] of arrays.stream(sql, { bins }, tables)) {
    counts.forEach((count, row) => cells[groups[row]][columns[row]].histogram?.counts.splice(bin[row], 1, count));
  }
}

/** DuckDB's aggregates, by group and column. What a user chose reaches it as tables of numbers and bound values only. */
export async function aggregate(
  { arrays, settings }: Store,
  index: CellIndex,
  columnCount: number,
  grouping: Grouping,
): Promise<Aggregates[][]> {
  const { quantiles } = grouping;
  const none = {
    count: 0,
    mean: null,
    sd: null,
    min: null,
    max: null,
    quantiles: quantiles.map(() => null),
    histogram: null,
  };
  const cells = index.groups.map(() => Array.from({ length: columnCount }, (): Aggregates => ({ ...none })));
  if (cells.length === 0 || columnCount === 0) return cells;

  const shares = Object.fromEntries(quantiles.map((share, at) => [`q${at}`, share]));
  const list =
    quantiles.length > 0 ? `quantile_cont(value, [${quantiles.map((_, at) => `$q${at}::DOUBLE`).join(', ')}])` : 'NULL';
  const sql = `SELECT * EXCLUDE (q) ${quantiles.map((_, at) => `, q[${at + 1}]`).join('')} FROM (
    SELECT grp, target, count(*)::DOUBLE, avg(value), stddev_samp(value), min(value), max(value), ${list} AS q
    FROM (${index.cells(arrays)}) GROUP BY grp, target)`;
  const most = quantiles.length > 0 ? settings.PRODROME_DUCKDB_MEMORY_MB * VALUES_A_MEGABYTE : Infinity;
  for (const [from, to] of batchesOf(index.valueCounts(columnCount), most)) {
    for await (const [groups, columns, counts, ...figures] of arrays.stream(sql, shares, index.tables(from, to))) {
      counts.forEach((count, row) => {
        const [mean, sd, min, max, ...found] = figures.map((figure) => finiteOrNull(figure[row]));
        Object.assign(cells[groups[row]][columns[row]], { count, mean, sd, min, max, quantiles: found });
      });
    }
  }
  await addHistograms(arrays, index, grouping, cells);
  return cells;
}
