import type { Interval } from '../../core/intervals.js';
import { lowPassTaps, NOTCH_SETTLING, notchSections } from '../../signal/cleaningFilters.js';
import { type Kernels, rowAddress, type Signal } from '../../signal/Kernels.js';
import { Resampler, ZERO_CROSSINGS } from '../../signal/Resampler.js';
import type { Excerpt } from './Excerpt.js';
import type { LiveChannel } from './liveChannels.js';
import type { Preprocessing } from './preprocessing.js';

/** The samples wanted: `count` from the start of `part`, after `lead` more for the filters to start on. */
interface Order {
  readonly part: Interval;
  readonly rate: number;
  readonly lead: number;
  readonly count: number;
  /** Set where any channel is resampled: all then lag by ten samples of this rate, and so stay in step. */
  readonly slowest: number | null;
}

function load(kernels: Kernels, to: number, excerpt: Excerpt, { part, rate, lead, count, slowest }: Order): void {
  const { trace } = excerpt;
  if (slowest === null) return excerpt.copy(kernels, to, trace.indexOf(part.start) - lead, lead + count, part);
  const resampler = Resampler.of(kernels, trace.rate / rate);
  const { index, fraction } = trace.positionOf(part.start);
  const wait = Math.max(0, ZERO_CROSSINGS * (trace.rate / slowest) - resampler.lag);
  const position = fraction - wait - lead * resampler.step;
  const length = resampler.reach + Math.ceil((lead + count) * resampler.step) + 1;
  const row = kernels.buffer('before resampling', 8 * length);
  excerpt.copy(kernels, row, index + Math.floor(position) - resampler.reach + 1, length, part);
  resampler.run(to, row, lead + count, position - Math.floor(position));
}

function subtractAverage(kernels: Kernels, signal: Signal): void {
  const { channelCount, length } = signal;
  const sum = kernels.buffer('reference', 8 * length);
  const rows = Array.from({ length: channelCount }, (_, channel) => rowAddress(signal, channel));
  kernels.doubles(sum, length).fill(0);
  for (const row of rows) kernels.run.addScaled(sum, sum, row, length, 1);
  for (const row of rows) kernels.run.addScaled(row, row, sum, length, -1 / channelCount);
}

function removeMains(kernels: Kernels, signal: Signal, mains: number, rate: number): void {
  const { sections, depth } = kernels.plan(`notch ${mains} ${rate}`, () => {
    const all = notchSections(mains, rate);
    return { sections: kernels.table(all.flat()), depth: all.length };
  });
  const lanes = kernels.buffer('lanes', 16 * signal.length);
  for (let channel = 0; channel < signal.channelCount; channel += 2) {
    const [a, b] = [rowAddress(signal, channel), rowAddress(signal, channel + 1)];
    kernels.run.sectionsOfRows(a, b, signal.length, sections, depth, lanes);
  }
}

/** The channels' samples in part of a window, after every step. Filters start on earlier samples, and only delay. */
export function preprocess(
  kernels: Kernels,
  channels: readonly LiveChannel[],
  { reference, notch, lowPass }: Preprocessing,
  { part, rate, count, slowest }: Omit<Order, 'lead'>,
): Signal {
  const settling = notch !== null && notch < rate / 2 ? Math.round(NOTCH_SETTLING * rate) : 0;
  const filter =
    lowPass !== null &&
    lowPass < rate / 2 &&
    kernels.plan(`low-pass ${lowPass} ${rate}`, () => {
      const taps = lowPassTaps(lowPass, rate);
      return { taps: kernels.table(taps), length: taps.length };
    });
  const order = { part, rate, count, slowest, lead: settling + (filter ? filter.length - 1 : 0) };
  const signal = kernels.signal('preprocessed', channels.length, order.lead + count);

  channels.forEach((channel, index) => {
    const row = rowAddress(signal, index);
    load(kernels, row, channel.excerpt, order);
    if (!channel.reference) return;
    const other = kernels.buffer('reference', 8 * signal.length);
    load(kernels, other, channel.reference, order);
    kernels.run.addScaled(row, row, other, signal.length, -1);
  });
  if (reference === 'average') subtractAverage(kernels, signal);
  if (notch !== null && settling > 0) removeMains(kernels, signal, notch, rate);

  const settled = { ...signal, address: signal.address + 8 * settling, length: count };
  for (let channel = 0; filter && channel < channels.length; channel++) {
    kernels.run.fir(rowAddress(settled, channel), count, filter.taps, filter.length);
  }
  return settled;
}
