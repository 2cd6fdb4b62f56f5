import type { Store } from '../../store/Store.js';
import { BLOCK_STEP } from '../features/blocks/Series.js';

export interface Evictable {
  readonly key: string;
  readonly step: string;
  readonly bytes: number;
  /** When it, or any of its dependants, was last used. */
  readonly usedAt: number;
  /** The results that name it, as an evaluation names its models, and so cannot be shown without it. */
  readonly dependants: readonly Evictable[];
}

/** The results that are not pinned, least recently used first. */
export async function findEvictable(store: Store, patientId?: string): Promise<Evictable[]> {
  const where = { pinned: false, patientId };
  const rows = await store.db.artifact.findMany({
    where,
    select: { key: true, step: true, bytes: true, usedAt: true },
  });
  const results = new Map(rows.map((row) => [row.key, { ...row, dependants: [] as Evictable[] }]));
  const summaries = await store.db.artifact.findMany({
    where: { ...where, step: { not: BLOCK_STEP } },
    select: { key: true, summary: true },
  });
  for (const { key, summary } of summaries) {
    const dependant = results.get(key);
    for (const named of new Set(summary?.match(/\b[0-9a-f]{32}\b/g))) {
      const needed = results.get(named);
      if (!dependant || !needed || named === key) continue;
      needed.dependants.push(dependant);
      needed.usedAt = Math.max(needed.usedAt, dependant.usedAt);
    }
  }
  return [...results.values()].sort((a, b) => a.usedAt - b.usedAt);
}
