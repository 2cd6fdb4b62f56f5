import { type Interval, intersect } from './intervals.js';
import type { CountSeries } from './recording.js';
import { countAtOrBelow } from './sorted.js';

export interface TimedSeizure {
  readonly onset: number;
  readonly offset: number | null;
  /** Set where only the bin is known: onset is then the start of a bin this long. */
  readonly precision: number | null;
}

/** Forecasts made elsewhere, in order of issue. */
export interface ForecastSet {
  readonly name: string;
  readonly issuedAt: Float64Array;
  readonly probability: Float64Array;
}

/** What is known of a patient on the clock, apart from EEG. */
export interface Timeline {
  readonly timeZone: string;
  readonly implantedAt: number | null;
  /** In order of onset. */
  readonly seizures: readonly TimedSeizure[];
  /** When a seizure would have been noticed. Anything else is a gap. */
  readonly observed: readonly Interval[];
  readonly counts: CountSeries;
  readonly forecastSets?: readonly ForecastSet[];
}

/** The first instant whose forecast may use this seizure: the end of its bin, or just after its onset. */
export function knownAt(seizure: TimedSeizure): number {
  return seizure.onset + (seizure.precision ?? 1);
}

export function endOf(seizure: TimedSeizure): number {
  return seizure.offset ?? seizure.onset + (seizure.precision ?? 0);
}

/** Those with no seizure in the `gap` before them, counted from the end of the seizure before. */
export function leadSeizures<S extends TimedSeizure>(seizures: readonly S[], gap: number): S[] {
  let lastEnd = -Infinity;
  return seizures.filter((seizure) => {
    const leads = gap === 0 || seizure.onset - lastEnd >= gap;
    lastEnd = Math.max(lastEnd, endOf(seizure));
    return leads;
  });
}

/** The time line as it stood at an instant. */
export function timelineUntil(timeline: Timeline, until: number): Timeline {
  const { starts, ends, channels } = timeline.counts;
  const bins = countAtOrBelow(ends, until);
  return {
    timeZone: timeline.timeZone,
    implantedAt: timeline.implantedAt,
    seizures: timeline.seizures
      .filter((seizure) => knownAt(seizure) <= until)
      .map(({ onset, offset, precision }) => ({ onset, precision, offset: offset && Math.min(offset, until) })),
    observed: intersect(timeline.observed, [{ start: -Infinity, end: until }]),
    forecastSets: timeline.forecastSets?.map(({ name, issuedAt, probability }) => {
      const issued = countAtOrBelow(issuedAt, until);
      return { name, issuedAt: issuedAt.subarray(0, issued), probability: probability.subarray(0, issued) };
    }),
    counts: {
      starts: starts.subarray(0, bins),
      ends: ends.subarray(0, bins),
      channels: channels
        .map((channel) => ({ ...channel, values: channel.values.subarray(0, bins) }))
        .filter((channel) => channel.values.some((value) => !Number.isNaN(value))),
    },
  };
}
