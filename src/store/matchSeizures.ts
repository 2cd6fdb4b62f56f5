import { MINUTE } from '../core/duration.js';
import { countBelow } from '../core/sorted.js';
import type { TimedSeizure } from '../core/Timeline.js';

export interface Pairing {
  /** An index into the reported seizures. */
  readonly index: number;
  readonly id: string;
  readonly distance: number;
}

function reach({ onset, offset, precision }: TimedSeizure): number {
  return Math.max(MINUTE, precision ?? 0, (offset ?? onset) - onset);
}

/** Null unless they overlap, start within a minute of each other, or one lies in the other's bin. */
function distanceBetween(a: TimedSeizure, b: TimedSeizure): number | null {
  const isFirst = a.onset === b.onset ? (a.precision ?? 0) >= (b.precision ?? 0) : a.onset < b.onset;
  const [first, second] = isFirst ? [a, b] : [b, a];
  const gap = second.onset - first.onset;
  // Anywhere in a bin is nearer than just outside one, and a narrow bin is nearer than a wide one.
  if (first.precision !== null) return gap < first.precision ? (gap === 0 ? 0 : 1 - 1 / (1 + first.precision)) : null;
  return gap <= MINUTE || second.onset < (first.offset ?? first.onset) ? gap : null;
}

/** Every pair of a reported and a known seizure that could be one seizure. Null stands for one without a clock. */
export function pairingsOf(
  reported: readonly (TimedSeizure | null)[],
  known: readonly (TimedSeizure & { readonly id: string })[],
): Pairing[] {
  const sorted = known.toSorted((a, b) => a.onset - b.onset);
  const onsets = sorted.map(({ onset }) => onset);
  const longest = sorted.reduce((most, times) => Math.max(most, reach(times)), 0);
  return reported.flatMap((times, index) =>
    times === null
      ? []
      : sorted
          .slice(countBelow(onsets, times.onset - longest), countBelow(onsets, times.onset + reach(times) + 1))
          .flatMap((other) => {
            const distance = distanceBetween(times, other);
            return distance === null ? [] : [{ index, id: other.id, distance }];
          }),
  );
}

/** One to one, nearest first: for each known seizure's id, the index of its report. */
export function matchSeizures(pairings: readonly Pairing[]): Map<string, number> {
  const matches = new Map<string, number>();
  const taken = new Set<number>();
  for (const { index, id } of pairings.toSorted((a, b) => a.distance - b.distance)) {
    if (matches.has(id) || taken.has(index)) continue;
    matches.set(id, index);
    taken.add(index);
  }
  return matches;
}
