import { type Kernels, rowAddress, type Signal } from './Kernels.js';

/** Sums over one stretch of one channel. */
export interface Moments {
  readonly count: number;
  readonly mean: number;
  /** Of the second, third and fourth powers about the mean. */
  readonly second: number;
  readonly third: number;
  readonly fourth: number;
  readonly lineLength: number;
  /** Of the squared first and second differences. */
  readonly steps: number;
  readonly bends: number;
  readonly crossings: number;
  /** The first two samples and the last two, for the differences across a join. */
  readonly head: readonly [number, number];
  readonly tail: readonly [number, number];
}

/** For each channel; it needs two samples. */
export function momentsOf(kernels: Kernels, signal: Signal): Moments[] {
  const count = signal.length;
  const out = kernels.buffer('moments', 64);
  const sums = kernels.doubles(out, 8);
  return Array.from({ length: signal.channelCount }, (_, channel) => {
    const address = rowAddress(signal, channel);
    kernels.run.centralSums(out, address, count);
    kernels.run.differenceSums(out + 32, address, count);
    const [mean, second, third, fourth, lineLength, steps, bends, crossings] = sums;
    const row = kernels.doubles(address, count);
    const [head, tail] = [[row[0], row[1]] as const, [row[count - 2], row[count - 1]] as const];
    return { count, mean, second, third, fourth, lineLength, steps, bends, crossings, head, tail };
  });
}

/** The sums of one stretch followed by another; the central ones by Pébay (2008). */
export function joinMoments(a: Moments, b: Moments): Moments {
  const count = a.count + b.count;
  const shift = b.mean - a.mean;
  const [toA, toB] = [(-shift * b.count) / count, (shift * a.count) / count];
  const third = (part: Moments, by: number): number => part.third + 3 * by * part.second + part.count * by * by * by;
  const fourth = (part: Moments, by: number): number =>
    part.fourth + 4 * by * part.third + by * by * (6 * part.second + part.count * by * by);
  const step = b.head[0] - a.tail[1];
  return {
    count,
    mean: a.mean - toA,
    second: a.second + b.second + a.count * toA ** 2 + b.count * toB ** 2,
    third: third(a, toA) + third(b, toB),
    fourth: fourth(a, toA) + fourth(b, toB),
    lineLength: a.lineLength + b.lineLength + Math.abs(step),
    steps: a.steps + b.steps + step ** 2,
    bends: a.bends + b.bends + (step - (a.tail[1] - a.tail[0])) ** 2 + (b.head[1] - b.head[0] - step) ** 2,
    crossings: a.crossings + b.crossings + Number(a.tail[1] < 0 !== b.head[0] < 0),
    head: a.head,
    tail: b.tail,
  };
}
