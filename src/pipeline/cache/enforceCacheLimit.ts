import { USE_PRECISION } from '../../store/artifacts.js';
import type { Store } from '../../store/Store.js';
import { MEGABYTE, pruneCache } from './pruneCache.js';

/** Evicts down to PRODROME_CACHE_LIMIT_MB, if set. What was made or used just now is spared: someone is about to read it. */
export async function enforceCacheLimit(store: Store): Promise<void> {
  const limit = store.settings.PRODROME_CACHE_LIMIT_MB;
  if (limit === undefined) return;
  await pruneCache(store, { downTo: limit * MEGABYTE, usedBefore: Date.now() - 2 * USE_PRECISION });
}
