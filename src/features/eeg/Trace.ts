import { SECOND } from '../../core/duration.js';
import { coverageOf, type Interval, intersect, subtract, union } from '../../core/intervals.js';
import type { Samples } from '../../core/recording.js';
import { partitionPoint } from '../../core/sorted.js';
import type { Kernels } from '../../signal/Kernels.js';

/** Of a sample. Rates and instants are rounded, so a time that falls on a sample may seem to miss it by this much. */
export const TOLERANCE = 1e-3;

export function samplesIn(duration: number, rate: number): number {
  return Math.floor((duration * rate) / SECOND + TOLERANCE);
}

/** Stored samples from one segment of a recording. */
export interface Span {
  /** When the segment starts, and how many of its samples come before these. */
  readonly origin: number;
  readonly skipped: number;
  readonly samples: Samples;
  readonly gain: number;
  readonly offset: number;
}

/** A span on the trace's own axis of sample indexes. */
interface Placed extends Span, Interval {}

function missingIn({ samples, start }: Placed): Interval[] {
  const runs: { start: number; end: number }[] = [];
  if (samples instanceof Int16Array || samples instanceof Int32Array) return runs;
  for (let at = 0; at < samples.length; at++) {
    if (Number.isFinite(samples[at])) continue;
    const last = runs.at(-1);
    if (last?.end === start + at) last.end++;
    else runs.push({ start: start + at, end: start + at + 1 });
  }
  return runs;
}

/**
 * One channel at one rate over a stretch of time, across segments and recordings. Spans less than a sample apart are
 * joined, and where two overlap the earlier stands. Times are found from the nearest span, never from the first, so
 * nothing depends on how much was loaded.
 */
export class Trace {
  /** How many samples are present in a range of indexes. */
  readonly presentIn: (from: number, to: number) => number;
  private readonly spans: Placed[] = [];
  private readonly present: Interval[];

  constructor(
    readonly channel: string,
    readonly rate: number,
    /** Whether it is used without being named. */
    readonly isEeg: boolean,
    spans: readonly Span[],
  ) {
    for (const span of spans.toSorted((a, b) => a.origin - b.origin)) this.append(span);
    this.present = subtract(union(this.spans), this.spans.flatMap(missingIn));
    this.presentIn = coverageOf(this.present);
  }

  /** The last sample at or before an instant, and how far past it the instant lies. */
  positionOf(instant: number): { index: number; fraction: number } {
    const { spans } = this;
    const isPast = (span: Span): boolean => this.rowIn(span, instant) >= span.skipped + span.samples.length - TOLERANCE;
    const span = spans[spans.length === 1 ? 0 : partitionPoint(spans.length - 1, (at) => isPast(spans[at]))];
    const row = Math.floor(this.rowIn(span, instant) + TOLERANCE);
    const fraction = this.rowIn(span, instant) - row;
    return { index: span.start + row - span.skipped, fraction: fraction <= TOLERANCE ? 0 : fraction };
  }

  /** The first sample at or after an instant. */
  indexOf(instant: number): number {
    const { index, fraction } = this.positionOf(instant);
    return index + Math.ceil(fraction);
  }

  /** Whether it was being recorded at any time in a range of indexes, if only as missing samples. */
  touches(from: number, to: number): boolean {
    return (this.spans[this.spanAfter(from)]?.start ?? Infinity) < to;
  }

  /** NaN where missing. */
  valueAt(index: number): number {
    const span = this.spans[this.spanAfter(index)];
    const value = span && span.start <= index ? span.samples[index - span.start] * span.gain + span.offset : NaN;
    return Number.isFinite(value) ? value : NaN;
  }

  /** The samples as stored, where they are of 16 bits and all in one span. */
  stored(from: number, count: number): { samples: Int16Array; gain: number; offset: number } | null {
    const span = this.spans[this.spanAfter(from)];
    if (!(span?.samples instanceof Int16Array) || from < span.start || from + count > span.end) return null;
    const samples = span.samples.subarray(from - span.start, from - span.start + count);
    return { samples, gain: span.gain, offset: span.offset };
  }

  /** Writes calibrated samples to the kernels' memory, and gives the ranges of indexes that it has no values for. */
  copy(kernels: Kernels, address: number, from: number, to: number): Interval[] {
    for (let at = this.spanAfter(from); at < this.spans.length && this.spans[at].start < to; at++) {
      const { start, end, samples, gain, offset } = this.spans[at];
      const [first, last] = [Math.max(from, start), Math.min(to, end)];
      kernels.calibrate(address + 8 * (first - from), samples.subarray(first - start, last - start), gain, offset);
    }
    const range = [{ start: from, end: to }];
    return this.presentIn(from, to) === to - from ? [] : subtract(range, intersect(range, this.present));
  }

  private rowIn({ origin }: Span, instant: number): number {
    return ((instant - origin) * this.rate) / SECOND;
  }

  private spanAfter(index: number): number {
    return partitionPoint(this.spans.length, (at) => this.spans[at].end <= index);
  }

  private append(span: Span): void {
    const last = this.spans.at(-1);
    const apart = last
      ? ((span.origin - last.origin) * this.rate) / SECOND + span.skipped - last.skipped - last.samples.length
      : 0;
    const overlap = Math.max(0, Math.floor(TOLERANCE - apart));
    if (overlap >= span.samples.length) return;
    const start = (last?.end ?? 0) + Math.max(0, Math.floor(apart + TOLERANCE));
    const samples = span.samples.subarray(overlap);
    this.spans.push({ ...span, skipped: span.skipped + overlap, samples, start, end: start + samples.length });
  }
}
