import type { Interval } from '../../core/intervals.js';
import type { Kernels } from '../../signal/Kernels.js';
import { LEAD_IN } from './preprocessing.js';
import { samplesIn, type Trace } from './Trace.js';

/** One recorded channel in one window: as many samples as always fit in it, from the first at or after its start. */
export class Excerpt {
  readonly first: number;
  readonly length: number;
  readonly missing: number;
  private median: number | undefined;

  constructor(
    readonly trace: Trace,
    window: Interval,
  ) {
    this.first = trace.indexOf(window.start);
    this.length = samplesIn(window.end - window.start, trace.rate);
    this.missing = this.length - trace.presentIn(this.first, this.first + this.length);
  }

  get isRecorded(): boolean {
    return this.trace.touches(this.first, this.first + this.length);
  }

  /** Whether the samples that are present, less those of `reference` if it has the same rate, are all one value. */
  isFlat(reference?: Excerpt): boolean {
    if (reference && reference.trace.rate !== this.trace.rate) return false;
    let level = NaN;
    for (let at = 0; at < this.length; at++) {
      const value = this.trace.valueAt(this.first + at) - (reference?.trace.valueAt(reference.first + at) ?? 0);
      if (Number.isNaN(level)) level = value;
      else if (value !== level && !Number.isNaN(value)) return false;
    }
    return true;
  }

  /**
   * Writes `count` samples from `from` on, for a part of the window. A sample missing inside the window becomes the
   * median. Before the part, all up to the last missing sample becomes the one after; past its end, the last one holds.
   */
  copy(kernels: Kernels, address: number, from: number, count: number, part: Interval): void {
    const { trace, first, length } = this;
    const opening = trace.indexOf(part.start);
    const start = Math.max(from, opening - samplesIn(LEAD_IN, trace.rate));
    const end = Math.min(from + count, trace.indexOf(part.end));
    const gaps = trace.copy(kernels, address + 8 * (start - from), start, end);
    if (gaps.length === 0 && start === from && end === from + count) return;

    const row = kernels.doubles(address, count);
    let [knownFrom, knownTo] = [start, end];
    for (const gap of gaps) {
      const [fillFrom, fillTo] = [Math.max(gap.start, first), Math.min(gap.end, first + length)];
      if (fillFrom < fillTo) row.fill(this.filler(), fillFrom - from, fillTo - from);
      if (gap.start < first) knownFrom = Math.min(gap.end, first);
      if (gap.end > first + length) knownTo = Math.min(knownTo, Math.max(gap.start, first + length));
    }
    row.fill(row[knownFrom - from], 0, knownFrom - from);
    row.fill(row[knownTo - from - 1], knownTo - from);
  }

  private filler(): number {
    if (this.median !== undefined) return this.median;
    // NaN sorts last.
    const sorted = new Float64Array(this.length).map((_, at) => this.trace.valueAt(this.first + at)).sort();
    const present = this.length - this.missing;
    return (this.median = (sorted[(present - 1) >> 1] + sorted[present >> 1]) / 2);
  }
}
