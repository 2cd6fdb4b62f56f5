import { SECOND } from '../../core/duration.js';
import type { Interval } from '../../core/intervals.js';
import type { Kernels, Signal, StoredSignal } from '../../signal/Kernels.js';
import { excerptsIn, type LiveChannel } from './liveChannels.js';
import { preprocess } from './preprocess.js';
import type { Preprocessing } from './preprocessing.js';
import type { SharedParts } from './SharedParts.js';
import { samplesIn, TOLERANCE, type Trace } from './Trace.js';

export interface WindowSetting {
  readonly kernels: Kernels;
  readonly steps: Preprocessing;
  readonly shared: SharedParts;
}

/** A window, or part of one. Its samples last until more are read. */
export interface Readable {
  read(): Signal;
  /** The same in a quarter of the memory, for kernels that can start from it; null unless the samples are used as stored. */
  readStored(): StoredSignal | null;
}

/** What a kind computes from: the live channels of one rate in one window, preprocessed as they are read. */
export class EegWindow implements Readable {
  readonly channelCount: number;
  /** In samples. */
  readonly length: number;
  /** The channel whose samples set the grid; none where any is resampled. */
  private readonly native: Trace | undefined;
  private readonly slowest: number | null;

  constructor(
    readonly span: Interval,
    readonly rate: number,
    private readonly channels: readonly LiveChannel[],
    /** Equal for windows whose samples agree wherever they overlap. */
    private readonly identity: string,
    private readonly setting: WindowSetting,
  ) {
    this.channelCount = channels.length;
    this.length = samplesIn(span.end - span.start, rate);
    const rates = excerptsIn(channels).map(({ trace }) => trace.rate);
    this.slowest = rates.every((own) => own === rate) ? null : Math.min(rate, ...rates);
    this.native = this.slowest === null ? channels[0].excerpt.trace : undefined;
  }

  read(): Signal {
    return this.part(this.span, this.length).read();
  }

  readStored(): StoredSignal | null {
    return this.part(this.span, this.length).readStored();
  }

  /** How many samples lie from one instant up to another. */
  samplesBetween(from: number, to: number): number {
    const indexOf = (instant: number): number =>
      this.native?.indexOf(instant) ?? Math.ceil((instant / SECOND) * this.rate - TOLERANCE);
    return indexOf(to) - indexOf(from);
  }

  /** Sums over the consecutive parts of the window. Overlapping windows compute each part once. */
  sumsOfParts<T>(name: string, compute: (part: Readable) => T): T[] {
    const key = `${name} ${this.identity}`;
    let left = this.length;
    const isTooSlow = samplesIn(SECOND, this.rate) < 4;
    return (isTooSlow ? [this.span] : this.setting.shared.partsOf(this.span)).map((part) => {
      const count = part.end === this.span.end ? left : this.samplesBetween(part.start, part.end);
      left -= count;
      return this.once(key, part, count, compute);
    });
  }

  /** The same over runs of the frames that fit in the window. `compute` gets the offset of each frame of its run. */
  sumsOfFrames<T>(name: string, frame: number, shift: number, compute: (signal: Signal, offsets: number[]) => T): T[] {
    const { start, end } = this.span;
    const parts = this.setting.shared.partsOf(this.span);
    const runs: number[][] = [];
    for (let index = 0, part = 0, open = -1; start + index * shift + frame <= end; index++) {
      const from = start + index * shift;
      while (parts[part].end <= from) part++;
      // A frame across two parts stands alone, as a window that ends between them lacks it.
      const isInside = from + frame <= parts[part].end;
      if (isInside && open === part) runs[runs.length - 1].push(from);
      else runs.push([from]);
      open = isInside ? part : -1;
    }
    const key = `${name} ${this.identity}`;
    return runs.map((starts) => {
      const [first, last] = [starts[0], starts[starts.length - 1]];
      const count = this.samplesBetween(first, last) + samplesIn(frame, this.rate);
      const offsets = (): number[] => starts.map((from) => this.samplesBetween(first, from));
      return this.once(key, { start: first, end: last + frame }, count, (run) => compute(run.read(), offsets()));
    });
  }

  private once<T>(name: string, part: Interval, count: number, compute: (part: Readable) => T): T {
    return this.setting.shared.once(name, part.start, count, () => compute(this.part(part, count)));
  }

  private part(part: Interval, count: number): Readable {
    const { rate, slowest, channels } = this;
    const { kernels, steps } = this.setting;
    return {
      read: () => preprocess(kernels, channels, steps, { part, rate, count, slowest }),
      readStored() {
        if (slowest !== null || steps.reference !== 'none' || (steps.notch ?? steps.lowPass) !== null) return null;
        const rows = channels.map(({ excerpt: { trace } }) => {
          const first = trace.indexOf(part.start);
          return first + count <= trace.indexOf(part.end) ? trace.stored(first, count) : null;
        });
        return rows.every((row) => row !== null) ? kernels.stored(rows) : null;
      },
    };
  }
}
