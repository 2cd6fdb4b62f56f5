import { describe, expect, it } from 'vitest';
import { DAY, HOUR } from '../../src/core/duration.js';
import { Random } from '../../src/core/Random.js';
import { mean } from '../../src/core/summaries.js';
import { drawSeizures } from '../../src/simulation/seizureProcess.js';
import { simulateCounts } from '../../src/simulation/simulateCounts.js';

const DAYS = 2000;
const cycle = { period: 7 * DAY, strength: 1, peak: 2 * DAY };
const draw = (more) =>
  drawSeizures({ start: 0, end: DAYS * DAY, seizuresPerDay: 1, cycles: [], clustering: 0, ...more }, new Random(1));
const wave = (time) => Math.cos((2 * Math.PI * (time - cycle.peak)) / cycle.period);

/** The variance of weekly counts over their mean: 1 for a Poisson process. */
function dispersion(onsets) {
  const counts = new Float64Array(Math.floor(DAYS / 7));
  for (const onset of onsets) counts[Math.floor(onset / (7 * DAY))]++;
  const centre = mean(counts);
  return mean(counts.map((count) => (count - centre) ** 2)) / centre;
}

describe('simulated seizures', () => {
  it.each([{}, { cycles: [cycle] }, { clustering: 0.3 }])('come in order at the rate asked for, with %o', (more) => {
    const onsets = draw(more);
    expect(Math.abs(onsets.length / DAYS - 1)).toBeLessThan(0.08);
    expect(onsets).toEqual(onsets.toSorted((a, b) => a - b));
  });

  it('lock to a cycle as a von Mises distribution does: I1(1) / I0(1) = 0.446', () => {
    expect(mean(draw({ cycles: [cycle] }).map(wave))).toBeCloseTo(0.446, 1);
  });

  it('cluster as a Hawkes process does, with a dispersion of 1 / (1 - clustering)²', () => {
    expect(dispersion(draw({}))).toBeCloseTo(1, 0);
    expect(Math.abs(dispersion(draw({ clustering: 0.4 })) - 1 / 0.36)).toBeLessThan(0.7);
  });
});

describe('simulated counts', () => {
  it.each([false, true])('follow the cycles, which the seizures do too unless isNull (%s)', (isNull) => {
    const { recording, seizures } = simulateCounts({
      code: 'p',
      seed: 1,
      days: 700,
      seizuresPerDay: 1,
      cycles: [cycle],
      isNull,
    });
    const { starts, ends, channels } = recording.counts;
    expect(ends[0] - starts[0]).toBe(HOUR);
    // The mean of cos(x) exp(0.3 cos(x)) over that of exp(0.3 cos(x)).
    expect(
      mean(channels[0].values.map((count, at) => count * wave(starts[at]))) / mean(channels[0].values),
    ).toBeCloseTo(0.148, 1);
    expect(Math.abs(mean(seizures.map(({ onset }) => wave(onset))) - (isNull ? 0 : 0.446))).toBeLessThan(0.1);
  });
});
