import type { FeatureColumn } from '../../../core/featureTable.js';
import { unknownName } from '../../../core/suggest.js';

/** A column must match each list that is given. */
export interface ColumnFilter {
  readonly names?: readonly string[] | null;
  readonly channels?: readonly string[] | null;
  readonly bands?: readonly string[] | null;
  readonly statistics?: readonly string[] | null;
  readonly categories?: readonly string[] | null;
}

const FACETS = [
  ['names', 'column', ({ name }) => [name]],
  ['channels', 'channel', ({ channels }) => channels],
  ['bands', 'band', ({ band }) => (band === undefined ? [] : [band])],
  ['statistics', 'statistic', ({ statistic }) => (statistic === undefined ? [] : [statistic])],
  ['categories', 'category', ({ category }) => (category === undefined ? [] : [category])],
] as const satisfies readonly [keyof ColumnFilter, string, (column: FeatureColumn) => readonly string[]][];

/** A test for columns. A word that none of `columns` has is refused: it would else look like an empty result. */
export function chooseColumns(
  columns: readonly FeatureColumn[],
  filter: ColumnFilter | null | undefined,
): (column: FeatureColumn) => boolean {
  const tests = FACETS.flatMap(([list, what, valuesOf]) => {
    const wanted = filter?.[list];
    if (wanted == null) return [];
    const [known, chosen] = [new Set(columns.flatMap((column) => valuesOf(column))), new Set(wanted)];
    const stray = wanted.find((value) => !known.has(value));
    if (stray !== undefined) throw unknownName('BAD_USER_INPUT', what, stray, [...known], 'columns');
    return (column: FeatureColumn) => valuesOf(column).some((value) => chosen.has(value));
  });
  return (column) => tests.every((test) => test(column));
}
