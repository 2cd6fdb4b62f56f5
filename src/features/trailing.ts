import { DAY } from '../core/duration.js';
import { coverageOf } from '../core/intervals.js';
import { countAtOrBelow } from '../core/sorted.js';
import { knownAt, type Timeline } from '../core/Timeline.js';

/** A causal series: its value at an instant uses only what was known by then. NaN is missing. */
export type Trailing = (instant: number) => number;

/** The mean of the bins that ended in the span before an instant. */
export function trailingMean(ends: Float64Array, values: Float64Array): (span: number) => Trailing {
  const sums = new Float64Array(values.length + 1);
  const present = new Float64Array(values.length + 1);
  values.forEach((value, bin) => {
    sums[bin + 1] = sums[bin] + (Number.isNaN(value) ? 0 : value);
    present[bin + 1] = present[bin] + (Number.isNaN(value) ? 0 : 1);
  });
  return (span) => (instant) => {
    const [first, last] = [countAtOrBelow(ends, instant - span), countAtOrBelow(ends, instant)];
    return (sums[last] - sums[first]) / (present[last] - present[first]);
  };
}

function knownTimes(timeline: Timeline): Float64Array {
  return Float64Array.from(timeline.seizures, knownAt).sort();
}

/** Seizures for each observed day of the span before an instant. */
export function trailingSeizureRate(timeline: Timeline, span: number): Trailing {
  const [known, covered] = [knownTimes(timeline), coverageOf(timeline.observed)];
  return (instant) => {
    const days = covered(instant - span, instant) / DAY;
    return days > 0 ? (countAtOrBelow(known, instant) - countAtOrBelow(known, instant - span)) / days : NaN;
  };
}

/** Observed time since the last seizure became known: a gap is not time free of seizures. */
export function timeSinceSeizure(timeline: Timeline): Trailing {
  const [known, covered] = [knownTimes(timeline), coverageOf(timeline.observed)];
  return (instant) => {
    const count = countAtOrBelow(known, instant);
    return count === 0 ? NaN : covered(known[count - 1], instant);
  };
}

/**
 * The phase of a cycle in a series, 0 at its peak, by demodulation with a memory of two periods.
 * Unlike a Hilbert transform it never looks ahead. Missing until one period has been seen, and after one is missed.
 */
export function causalPhase(ends: Float64Array, values: Float64Array, period: number): Trailing {
  const turn = (instant: number): number => (2 * Math.PI * (instant % period)) / period;
  const states: { end: number; phase: number }[] = [];
  let [weight, level, real, imaginary] = [0, 0, 0, 0];
  values.forEach((value, bin) => {
    if (Number.isNaN(value)) return;
    const end = ends[bin];
    const kept = Math.exp(-(end - (states.at(-1)?.end ?? end)) / (2 * period));
    weight = weight * kept + 1;
    level += (value - level) / weight;
    real = real * kept + (value - level) * Math.cos(turn(end));
    imaginary = imaginary * kept - (value - level) * Math.sin(turn(end));
    states.push({ end, phase: real === 0 && imaginary === 0 ? NaN : Math.atan2(imaginary, real) });
  });
  const stateEnds = states.map(({ end }) => end);
  return (instant) => {
    const state = states[countAtOrBelow(stateEnds, instant) - 1];
    const isKnown = state !== undefined && state.end - stateEnds[0] >= period && instant - state.end < period;
    return isKnown ? state.phase + turn(instant) : NaN;
  };
}
