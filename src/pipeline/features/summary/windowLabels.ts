import { coverageOf, type Interval, union } from '../../../core/intervals.js';
import { LocalClock } from '../../../core/LocalClock.js';
import type { Recording } from '../../../core/recording.js';
import { countBelow } from '../../../core/sorted.js';
import { endOf, leadSeizures, type TimedSeizure, type Timeline } from '../../../core/Timeline.js';
import type { GroupBy, Grouping } from './Grouping.js';

export const STATES = ['INTERICTAL', 'PREICTAL', 'ICTAL', 'POSTICTAL'] as const;
const [INTERICTAL, PREICTAL, ICTAL, POSTICTAL] = STATES.keys();
/** As for scoring forecasts: with more of the wait unobserved, the next seizure known may not be the next. */
const LEAST_OBSERVED = 0.9;
/** In milliseconds, for observed spans that end on a sum of rounded durations. */
const ROUNDING = 1;

/** A window's place under one way of grouping; NaN leaves it out. */
export type Label = (window: Interval) => number;

function stateOf({ seizures, observed }: Timeline, grouping: Grouping): Label {
  const { preictal, postictal, interictalMargin: margin, leadGap } = grouping;
  const around = (before: number, after: number): ReturnType<typeof coverageOf> =>
    coverageOf(
      union(seizures.map((one) => ({ start: one.onset - before, end: Math.max(endOf(one), one.onset + 1) + after }))),
    );
  const lead = ({ onset }: TimedSeizure): Interval => ({ start: onset - preictal.from, end: onset - preictal.to });
  const [during, recovering] = [around(0, 0), around(0, postictal)];
  const near = around(Math.max(preictal.from, margin), Math.max(postictal, margin));
  const [before, seen] = [coverageOf(union(leadSeizures(seizures, leadGap).map(lead))), coverageOf(observed)];
  return ({ start, end }) => {
    if (during(start, end) > 0) return ICTAL;
    if (recovering(start, end) > 0) return POSTICTAL;
    if (before(start, end) >= end - start - ROUNDING) return PREICTAL;
    return near(start, end) === 0 && seen(start, end) >= end - start - ROUNDING ? INTERICTAL : NaN;
  };
}

function timeToSeizure(timeline: Timeline, grouping: Grouping): Label {
  const { seizures, observed } = timeline;
  const [onsets, leads] = [seizures.map(({ onset }) => onset), new Set(leadSeizures(seizures, grouping.leadGap))];
  const [seen, state] = [coverageOf(observed), stateOf(timeline, grouping)];
  return (window) => {
    const next = seizures[countBelow(onsets, window.end)];
    if (!leads.has(next) || state(window) === ICTAL) return NaN;
    const wait = next.onset - window.end;
    const counts = wait < grouping.approach && seen(window.end, next.onset) >= LEAST_OBSERVED * wait;
    return counts ? Math.floor(wait / grouping.approachBucket) * grouping.approachBucket : NaN;
  };
}

/** A label for each of `by`. Without a clock there is only a clip's class to go by. */
export function windowLabels(
  grouping: Grouping,
  patient: number,
  timeline: Timeline,
  undated: Recording | null,
): Label[] {
  const clock = new LocalClock(timeline.timeZone);
  const preictal = undated?.clip?.preictal;
  const onClock: Record<Exclude<GroupBy, 'PATIENT'>, () => Label> = {
    TIME: () => (window) => clock.floor(window.start, grouping.bucket),
    STATE: () => stateOf(timeline, grouping),
    HOUR_OF_DAY: () => (window) => Math.floor(clock.hourOfDay(window.start)),
    TIME_TO_SEIZURE: () => timeToSeizure(timeline, grouping),
  };
  return grouping.by.map((by) => {
    if (by === 'PATIENT') return () => patient;
    if (!undated) return onClock[by]();
    return () => (by === 'STATE' && preictal != null ? (preictal ? PREICTAL : INTERICTAL) : NaN);
  });
}
