import { SECOND } from '../../core/duration.js';
import type { FeatureSpec } from '../../core/featureTable.js';
import type { Interval } from '../../core/intervals.js';

const LONGEST_PART = 30 * SECOND;

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/** Cuts windows into parts that their neighbours have too, and keeps each part's sums while they may be needed. */
export class SharedParts {
  private readonly length: number;
  private readonly sums = new Map<string, { start: number; value: unknown }>();

  constructor({ window, hop }: FeatureSpec) {
    const common = hop < window ? commonDivisor(window, hop) : window;
    const unit = common >= SECOND ? common : window;
    let count = Math.ceil(unit / LONGEST_PART);
    // Whole seconds, where the unit allows, so that frames fill the parts.
    while (unit % SECOND === 0 && (unit / SECOND) % count !== 0) count++;
    this.length = unit / count;
  }

  partsOf({ start, end }: Interval): Interval[] {
    const count = Math.max(1, Math.round((end - start) / this.length));
    return Array.from({ length: count }, (_, part) => ({
      start: start + part * this.length,
      end: part === count - 1 ? end : start + (part + 1) * this.length,
    }));
  }

  once<T>(key: string, start: number, compute: () => T): T {
    let known = this.sums.get(key);
    if (!known) this.sums.set(key, (known = { start, value: compute() }));
    return known.value as T;
  }

  forgetBefore(instant: number): void {
    for (const [key, { start }] of this.sums) if (start < instant) this.sums.delete(key);
  }
}
