import { removeArtifacts } from '../../store/artifacts.js';
import type { Store } from '../../store/Store.js';
import { type Evictable, findEvictable } from './findEvictable.js';

export const MEGABYTE = 2 ** 20;

/** Which derived results may go. With nothing set, all but the pinned do. */
export interface Pruning {
  readonly patientId?: string;
  readonly step?: string;
  /** Only those last used before this instant. */
  readonly usedBefore?: number;
  /** Stop once derived data, pinned results included, take no more bytes than this. */
  readonly downTo?: number;
  readonly isDryRun?: boolean;
}

export async function derivedBytes(store: Store): Promise<number> {
  return (await store.db.artifact.aggregate({ _sum: { bytes: true } }))._sum.bytes ?? 0;
}

/** Evicts the least recently used first. Facts and issued forecasts are not results, and pinned results stay. */
export async function pruneCache(store: Store, pruning: Pruning): Promise<{ count: number; bytes: number }> {
  const { patientId, step, usedBefore, downTo, isDryRun } = pruning;
  let excess = downTo === undefined ? Infinity : (await derivedBytes(store)) - downTo;
  if (excess <= 0) return { count: 0, bytes: 0 };
  const results = await findEvictable(store, patientId);
  const chosen = new Map<string, Evictable>();
  const choose = (result: Evictable): void => {
    if (chosen.has(result.key)) return;
    chosen.set(result.key, result);
    excess -= result.bytes;
    result.dependants.forEach(choose);
  };
  for (const result of results) {
    if (excess <= 0 || result.usedAt >= (usedBefore ?? Infinity)) break;
    // A result without files frees nothing.
    if (result.step !== (step ?? result.step) || (result.bytes === 0 && downTo !== undefined)) continue;
    choose(result);
  }
  const gone = isDryRun ? [...chosen.values()] : await removeArtifacts(store, [...chosen.keys()]);
  return { count: gone.length, bytes: gone.reduce((sum, { bytes }) => sum + bytes, 0) };
}
