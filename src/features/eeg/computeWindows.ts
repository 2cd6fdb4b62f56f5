import type { Interval } from '../../core/intervals.js';
import type { Kernels } from '../../signal/Kernels.js';
import type { ColumnLayout, Slot } from './ColumnLayout.js';
import { EegWindow } from './EegWindow.js';
import { excerptsIn, liveChannels } from './liveChannels.js';
import { preprocessingOf } from './preprocessing.js';
import { SharedParts } from './SharedParts.js';
import { samplesIn, type Trace } from './Trace.js';

const FEWEST_SAMPLES = 4;

function place(values: Float32Array | Float64Array, slots: readonly Slot[], row: Float32Array): void {
  const width = values.length / slots.length;
  for (let unit = 0; unit < slots.length; unit++) {
    const { offset } = slots[unit];
    const count = Math.min(width, slots[unit].width);
    if (count === 1) row[offset] = values[unit * width];
    else row.set(values.subarray(unit * width, unit * width + count), offset);
    for (let at = offset; at < offset + count; at++) if (!Number.isFinite(row[at])) row[at] = NaN;
  }
}

/** Fills a row for each window, in time order, and leaves missing values as they were. */
export function computeWindows(
  kernels: Kernels,
  traces: readonly Trace[],
  layout: ColumnLayout,
  windows: readonly Interval[],
  rows: Float32Array,
): void {
  const { kind, spec, width } = layout;
  const setting = { kernels, steps: preprocessingOf(spec), shared: new SharedParts(spec) };
  // In an order of their own, so that rounding does not depend on what else was loaded.
  const keyOf = ({ channel, rate, isEeg }: Trace): string => `${channel} ${rate} ${isEeg}`;
  const ordered = traces.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  const numbers = new Map<Trace | undefined, number>(ordered.map((trace, index) => [trace, index]));
  const lastAt = new Map<number, { members: string; since: number; slots: Slot[] }>();

  windows.forEach((span, row) => {
    setting.shared.forgetBefore(span.start);
    for (const [rate, channels] of liveChannels(ordered, kind, spec, span)) {
      if (samplesIn(span.end - span.start, rate) < FEWEST_SAMPLES) continue;
      const excerpts = excerptsIn(channels);
      const members = excerpts.map(({ trace }) => numbers.get(trace)).join();
      let group = lastAt.get(rate);
      if (group?.members !== members) {
        lastAt.set(rate, (group = { members, since: row, slots: layout.slotsOf(channels.map(({ name }) => name)) }));
      }
      if (group.slots.every((slot) => slot.width === 0)) continue;
      // Filled samples are the window's own, so it shares nothing.
      const identity = excerpts.some(({ missing }) => missing > 0) ? `${rate} only ${row}` : `${rate} ${group.since}`;
      const values = kind.compute(new EegWindow(span, rate, channels, identity, setting), spec, kernels);
      place(values, group.slots, rows.subarray(row * width, (row + 1) * width));
    }
  });
}
