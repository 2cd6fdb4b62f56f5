import { inBatches } from './batches.js';
import type { Transaction } from './database.js';
import type { Pin } from './generated/sqlite/client.js';
import type { Store } from './Store.js';

export type PinRow = Pin;

/** Newest first. */
export function findPins(store: Store, by: 'id' | 'patientId', ids: readonly string[]): Promise<PinRow[]> {
  return inBatches(ids, (batch) =>
    store.db.pin.findMany({ where: { [by]: { in: batch } }, orderBy: [{ pinnedAt: 'desc' }, { id: 'asc' }] }),
  );
}

export async function activePins(store: Store, patientId: string): Promise<PinRow[]> {
  return (await findPins(store, 'patientId', [patientId])).filter((pin) => pin.endedAt === null);
}

/** Their forecasts stay. */
export async function endPins(
  db: Transaction,
  which: { id: string } | { modelKey: { in: string[] } },
  reason: string,
): Promise<void> {
  await db.pin.updateMany({
    where: { ...which, endedAt: null },
    data: { endedAt: Date.now(), reason, revision: { increment: 1 } },
  });
}
