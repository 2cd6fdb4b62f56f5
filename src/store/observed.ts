import { ProdromeError } from '../core/errors.js';
import type { Interval } from '../core/intervals.js';
import { inBatches } from './batches.js';
import { changeFacts, ON_TRUSTED_CLOCK } from './changeFacts.js';
import type { Store } from './Store.js';

export function findObserved(
  store: Store,
  patientIds: readonly string[],
): Promise<(Interval & { patientId: string })[]> {
  return inBatches(patientIds, (batch) =>
    store.db.observedSpan.findMany({
      where: { patientId: { in: batch }, ...ON_TRUSTED_CLOCK },
      select: { patientId: true, start: true, end: true },
    }),
  );
}

export async function addObserved(store: Store, patientId: string, { start, end }: Interval): Promise<void> {
  if (end <= start) throw new ProdromeError('BAD_USER_INPUT', '"to" must be after "from".', 'to');
  await changeFacts(store, patientId, (transaction) =>
    transaction.observedSpan.create({ data: { patientId, start, end } }),
  );
}
