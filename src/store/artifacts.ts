import { inBatches } from './batches.js';
import type { Artifact } from './generated/sqlite/client.js';
import { isUniqueViolation } from './names.js';
import type { Store } from './Store.js';

export type ArtifactRow = Artifact;

export function findArtifacts(store: Store, keys: readonly string[]): Promise<ArtifactRow[]> {
  return inBatches(keys, (batch) => store.db.artifact.findMany({ where: { key: { in: batch } } }));
}

/** Newest first. */
export function listArtifacts(store: Store, step: string, patientIds: readonly string[]): Promise<ArtifactRow[]> {
  return inBatches(patientIds, (batch) =>
    store.db.artifact.findMany({
      where: { step, patientId: { in: batch } },
      orderBy: [{ createdAt: 'desc' }, { key: 'asc' }],
    }),
  );
}

/** A result made twice is the same result, so the second is dropped. */
export async function saveArtifact(store: Store, artifact: ArtifactRow): Promise<void> {
  await store.db.artifact.create({ data: artifact }).catch((error: unknown) => {
    if (!isUniqueViolation(error)) throw error;
  });
}
