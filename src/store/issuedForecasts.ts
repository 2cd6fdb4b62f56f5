import type { IssuedForecast, Prisma } from './generated/sqlite/client.js';
import type { Store } from './Store.js';

export type IssuedRow = IssuedForecast;

export interface IssuedFilter {
  readonly pinId: string;
  /** Issued in [from, to). */
  readonly from?: number;
  readonly to?: number;
  readonly recordedAfter?: number;
}

function whereOf({ pinId, from, to, recordedAfter }: IssuedFilter): Prisma.IssuedForecastWhereInput {
  const bound = (limit?: number): number | undefined => (Number.isFinite(limit) ? limit : undefined);
  return { pinId, issuedAt: { gte: bound(from), lt: bound(to) }, recordedAt: { gt: bound(recordedAfter) } };
}

export function countIssued(store: Store, filter: IssuedFilter): Promise<number> {
  return store.db.issuedForecast.count({ where: whereOf(filter) });
}

export function listIssued(
  store: Store,
  filter: IssuedFilter,
  { skip, take, descending }: { skip?: number; take?: number; descending?: boolean } = {},
): Promise<IssuedRow[]> {
  const orderBy = { issuedAt: descending ? 'desc' : 'asc' } as const;
  return store.db.issuedForecast.findMany({ where: whereOf(filter), orderBy, skip, take });
}

/** Those numbered from `first` on, up to any `last`, in the order stored. */
export function issuedInSequence(store: Store, pinId: string, first: number, last?: number): Promise<IssuedRow[]> {
  const where = { pinId, sequence: { gte: first, lte: last } };
  return store.db.issuedForecast.findMany({ where, orderBy: { sequence: 'asc' } });
}
