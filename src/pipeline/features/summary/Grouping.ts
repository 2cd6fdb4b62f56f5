import { HOUR, MINUTE, SECOND } from '../../../core/duration.js';
import { ProdromeError } from '../../../core/errors.js';
import type { ColumnFilter } from '../sets/chooseColumns.js';

export type GroupBy = 'PATIENT' | 'TIME' | 'STATE' | 'HOUR_OF_DAY' | 'TIME_TO_SEIZURE';

/** How to group windows, and what to give for each column in each group. */
export interface Grouping {
  readonly by: readonly GroupBy[];
  readonly columns: ColumnFilter | null;
  readonly poolChannels: boolean;
  readonly bucket: number;
  readonly preictal: { readonly from: number; readonly to: number };
  readonly postictal: number;
  readonly interictalMargin: number;
  readonly leadGap: number;
  readonly approachBucket: number;
  readonly approach: number;
  readonly quantiles: readonly number[];
  readonly histogram: { readonly bins: number; readonly low?: number | null; readonly high?: number | null } | null;
}

export type GroupingRequest = { readonly [Name in keyof Grouping]?: Grouping[Name] | null };

const DEFAULTS: Grouping = {
  by: [],
  columns: null,
  poolChannels: false,
  bucket: HOUR,
  preictal: { from: HOUR, to: 0 },
  postictal: HOUR,
  interictalMargin: 0,
  leadGap: 0,
  approachBucket: 10 * MINUTE,
  approach: 4 * HOUR,
  quantiles: [],
  histogram: null,
};

export function resolveGrouping(request: GroupingRequest): Grouping {
  const given = Object.entries(request).filter(([name, value]) => name in DEFAULTS && value != null);
  const grouping: Grouping = { ...DEFAULTS, ...Object.fromEntries(given) };
  const { by, preictal, quantiles, histogram } = grouping;
  const insist = (holds: boolean, field: keyof Grouping, rule: string): void => {
    if (!holds) throw new ProdromeError('BAD_USER_INPUT', `"${field}" ${rule}.`, field);
  };
  insist(new Set(by).size === by.length, 'by', 'must name each way of grouping once');
  for (const field of ['bucket', 'approachBucket'] as const)
    insist(grouping[field] >= SECOND, field, 'must be at least 1s');
  insist(preictal.from > preictal.to, 'preictal', 'is measured back from onset, so "from" must be longer than "to"');
  insist(
    quantiles.length <= 101 && quantiles.every((q) => q >= 0 && q <= 1),
    'quantiles',
    'takes up to 101 shares from 0 to 1',
  );
  if (!histogram) return grouping;
  const { bins, low, high } = histogram;
  insist(bins >= 1 && bins <= 1000, 'histogram', 'takes from 1 to 1000 bins');
  insist(
    low == null ? high == null : high != null && low < high,
    'histogram',
    'takes both low and a greater high, or neither',
  );
  return grouping;
}
