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
  private readonly sums = new Map<number, { name: string; count: number; value: unknown }[]>();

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
    const parts: Interval[] = [];
    for (let part = 1; part <= count; part++) {
      parts.push({ start: start + (part - 1) * this.length, end: part === count ? end : start + part * this.length });
    }
    return parts;
  }

  /** The sum of this name over `count` samples from an instant. */
  once<T>(name: string, start: number, count: number, compute: () => T): T {
    const here = this.sums.get(start) ?? [];
    const known = here.find((sum) => sum.count === count && sum.name === name);
    if (known) return known.value as T;
    const value = compute();
    this.sums.set(start, [...here, { name, count, value }]);
    return value;
  }

  forgetBefore(instant: number): void {
    for (const start of this.sums.keys()) if (start < instant) this.sums.delete(start);
  }
}
