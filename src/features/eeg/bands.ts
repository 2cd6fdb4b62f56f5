import { z } from 'zod';
import type { Interval } from '../../core/intervals.js';
import type { Measure } from '../FeatureKind.js';

/** [low, high) in Hz. */
export interface Band {
  /** As it was asked for, before Nyquist could cut it short. */
  readonly given: GivenBand;
  readonly low: number;
  readonly high: number;
}

const NAMED = { delta: [0.5, 4], theta: [4, 8], alpha: [8, 12], beta: [12, 30], gamma: [30, 100] } as const;
const NAMES = Object.keys(NAMED) as (keyof typeof NAMED)[];

export const edges = { low: z.number().min(0), high: z.number().positive() };
export const isRising = ({ low, high }: { low: number; high: number }): boolean => low < high;

const band = z.union(
  [z.enum(NAMES), z.strictObject({ ...edges, name: z.string().min(1).max(40).optional() })],
  `expected ${NAMES.join(', ')} or {low, high}`,
);
type GivenBand = z.infer<typeof band>;

function resolve(given: GivenBand): Band {
  const [low, high] = typeof given === 'string' ? NAMED[given] : [given.low, given.high];
  return { given, low, high };
}

function nameOf(given: GivenBand): string {
  if (typeof given === 'string') return given;
  return given.name ?? `${Number(given.low.toPrecision(6))}-${Number(given.high.toPrecision(6))} Hz`;
}

function bandList(fallback: GivenBand[]): z.ZodDefault<z.ZodArray<typeof band>> {
  return z
    .array(band)
    .min(1)
    .max(256)
    .refine((all) => all.map(resolve).every(isRising), 'each low must be below its high')
    .refine((all) => new Set(all.map(nameOf)).size === all.length, 'each band must come once')
    .default(fallback)
    .describe(
      'Each is delta (0.5-4 Hz), theta (4-8), alpha (8-12), beta (12-30), gamma (30-100) or {low, high, name}.',
    );
}

export const namedBands = bandList(NAMES);

/** The six of Shiao et al. (2017). */
export const bergerBands = bandList(
  [0.1, 4, 8, 12, 30, 80].map((low, at, lows) => ({ low, high: lows[at + 1] ?? 180 })),
);

/** From the lowest up. One that reaches Nyquist ends there, and one above it is left out. */
export function bandsAt(given: readonly GivenBand[], rate: number): Band[] {
  return given
    .map(resolve)
    .filter(({ low }) => low < rate / 2)
    .sort((a, b) => a.low - b.low || a.high - b.high)
    .map((one) => (one.high > rate / 2 ? { ...one, high: rate / 2 } : one));
}

/** The bins that a band holds in a transform of `length` samples. */
export function binsOf({ low, high }: Band, length: number, rate: number): Interval {
  const firstFrom = (frequency: number): number => Math.max(0, Math.ceil((frequency * length) / rate - 1e-9));
  return { start: firstFrom(low), end: firstFrom(high) };
}

export function bandMeasures(bands: readonly Band[], statistic: string, unit?: string): Measure[] {
  return bands
    .map(({ given }) => nameOf(given))
    .map((name) => ({ name: `${name} ${statistic}`, band: name, statistic, unit, category: 'power' }));
}
