import { NotApplicable } from '../../core/errors.js';

const MEGABYTE = 2 ** 20;
/** Half of what WASM can address, which leaves room for gaps in its heap. */
const MEMORY_LIMIT = 2048 * MEGABYTE;

export function tooBigForMemory(bytes: number, cause: string): NotApplicable {
  return new NotApplicable(
    `The network is too big for memory: it needs at least ${Math.ceil(bytes / MEGABYTE)} MB for ${cause}, and may take ${MEMORY_LIMIT / MEGABYTE} MB. Use fewer channels, smaller layers or a smaller batchSize.`,
  );
}

export function checkMemory(bytes: number, cause: string): void {
  if (bytes > MEMORY_LIMIT) throw tooBigForMemory(bytes, cause);
}
