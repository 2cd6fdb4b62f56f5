import { describe, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../src/core/duration.js';
import { totalLength } from '../../src/core/intervals.js';
import { SIMULATION_START as START } from '../../src/simulation/simulateCounts.js';
import { simulateEeg } from '../../src/simulation/simulateEeg.js';

const RATE = 128;
const BASE = {
  code: 'p',
  seed: 1,
  hours: 1,
  channels: 4,
  sampleRate: RATE,
  onsets: [START + 40 * MINUTE],
  change: null,
};

function microvolts({ recording }) {
  const chunks = [...recording.samples()];
  return recording.channels.map(({ gain }, channel) => {
    const samples = new Float64Array(chunks.reduce((sum, chunk) => sum + chunk[channel].length, 0));
    chunks.reduce((at, chunk) => (samples.set(chunk[channel], at), at + chunk[channel].length), 0);
    for (let at = 0; at < samples.length; at++) samples[at] *= gain;
    return samples;
  });
}

const minutes = (channels, from, to) => channels.map((samples) => samples.subarray(from * 60 * RATE, to * 60 * RATE));
function dot(a, b) {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

const covariance = (a, b, lag = 0) => dot(a.subarray(lag), b) / (a.length - lag);
const correlation = (a, b, lag) => covariance(a, b, lag) / Math.sqrt(covariance(a, a) * covariance(b, b));

/** The mean cross-spectrum of one-second Hann frames at a frequency, by the definition of the transform. */
function crossPower(a, b, hertz) {
  const [cosines, sines] = [Math.cos, Math.sin].map((wave) =>
    Float64Array.from(
      { length: RATE },
      (_, at) => Math.sin((Math.PI * at) / RATE) ** 2 * wave((2 * Math.PI * hertz * at) / RATE),
    ),
  );
  let [real, imaginary] = [0, 0];
  for (let first = 0; first < a.length; first += RATE) {
    const part = (samples, wave) => dot(wave, samples.subarray(first));
    const [p, q, r, s] = [part(a, cosines), part(a, sines), part(b, cosines), part(b, sines)];
    [real, imaginary] = [real + p * r + q * s, imaginary + q * r - p * s];
  }
  return Math.hypot(real, imaginary) / a.length;
}

const power = (samples, hertz) => crossPower(samples, samples, hertz);
const coherence = (a, b, hertz) => crossPower(a, b, hertz) ** 2 / (power(a, hertz) * power(b, hertz));

/** Twenty minutes each: before the change, during it, and after the seizure. */
function stages(kind, more = {}) {
  const channels = microvolts(
    simulateEeg({ ...BASE, change: kind && { kind, lead: 20 * MINUTE, strength: 1, ...more } }),
  );
  return [0, 20, 40].map((from) => minutes(channels, from, from + 20));
}

// 1,200 frames give a power to about 3%, so a ratio of two to about 4%.
function expectSameSpectra(first, second, channels = [0, 1, 2, 3]) {
  for (const channel of channels)
    for (const hertz of [3, 20, 45])
      expect(Math.abs(Math.log(power(second[channel], hertz) / power(first[channel], hertz)))).toBeLessThan(0.15);
}

describe('a change before seizures', () => {
  it('of power raises the rhythm of the target channels alone, and ends at the onset', () => {
    const [rest, before, after] = stages('power');
    for (const target of [0, 1]) expect(power(before[target], 20) / power(rest[target], 20)).toBeGreaterThan(5);
    expectSameSpectra(rest, before, [2, 3]);
    expectSameSpectra(rest, after);
    expect(coherence(before[0], before[1], 20)).toBeLessThan(0.02);
  });

  it('of coherence joins the targets at the rhythm, with power unchanged', () => {
    const [rest, before] = stages('coherence');
    expect(coherence(before[0], before[1], 20)).toBeGreaterThan(0.4);
    expect(coherence(rest[0], rest[1], 20)).toBeLessThan(0.02);
    expect(coherence(before[0], before[1], 45)).toBeLessThan(0.02);
    expect(coherence(before[0], before[2], 20)).toBeLessThan(0.02);
    expectSameSpectra(rest, before);
  });

  it('of correlation joins all channels, with power unchanged', () => {
    const [rest, before] = stages('correlation');
    // The background's share of the variance, 30² of 30² + 12², times the 0.6 that is shared.
    for (const other of [1, 2, 3]) expect(correlation(before[0], before[other])).toBeCloseTo((0.6 * 900) / 1044, 1);
    expect(Math.abs(correlation(rest[0], rest[3]))).toBeLessThan(0.02);
    expectSameSpectra(rest, before);
  });

  it('of slowing multiplies the variance and the memory of the background by e', () => {
    const [rest, before] = stages('slowing');
    expect(covariance(rest[2], rest[2]) / 1044).toBeCloseTo(1, 1);
    expect(covariance(before[2], before[2]) / (900 * Math.E + 144)).toBeCloseTo(1, 1);
    expect(correlation(before[2], before[2], 8)).toBeGreaterThan(2 * correlation(rest[2], rest[2], 8));
    expect(Math.abs(correlation(before[0], before[1]))).toBeLessThan(0.03);
  });

  it('of every kind leaves out slowing', () => {
    const [rest, before] = stages('all');
    expect(power(before[0], 20) / power(rest[0], 20)).toBeGreaterThan(5);
    expect(coherence(before[0], before[1], 20)).toBeGreaterThan(0.7);
    expect(correlation(before[2], before[3])).toBeGreaterThan(0.45);
    expectSameSpectra(rest, before, [2, 3]);
  });

  it('grows steadily as a ramp', () => {
    const [, before] = stages('correlation', { shape: 'ramp' });
    const quarters = [0, 5, 10, 15].map((from) => correlation(...minutes(before, from, from + 5).slice(2)));
    quarters.forEach((value, quarter) => expect(value).toBeCloseTo((((quarter + 0.5) / 4) * 0.6 * 900) / 1044, 1));
  });
});

describe('a simulated recording', () => {
  it('of a null patient is the same whenever the seizures fall', () => {
    const [first, second] = [3, 5].map((minute) =>
      microvolts(simulateEeg({ ...BASE, hours: 0.1, onsets: [START + minute * MINUTE] })),
    );
    expect(Buffer.from(first[0].buffer).equals(Buffer.from(second[0].buffer))).toBe(true);
  });

  it('follows its cycles in variance', () => {
    const cycles = [{ period: HOUR, strength: 2, peak: START + 15 * MINUTE }];
    const channels = microvolts(simulateEeg({ ...BASE, channels: 1, cycles }));
    const [peak, trough] = [13, 43]
      .map((from) => minutes(channels, from, from + 4)[0])
      .map((samples) => covariance(samples, samples));
    expect((peak - 144) / (trough - 144)).toBeCloseTo(Math.E, 0);
  });

  it('holds as many samples as its segments say, at a rate that is not whole, and observes only those', () => {
    const draft = simulateEeg({ ...BASE, channels: 1, sampleRate: 99.61, dropoutsPerDay: 100 });
    const { segments, channels } = draft.recording;
    const recorded = segments.reduce((sum, { duration }) => sum + duration, 0);
    expect(segments.length).toBeGreaterThan(1);
    expect([microvolts(draft)[0].length, channels[0].sampleCount]).toEqual(
      Array(2).fill(Math.round((recorded / 1000) * 99.61)),
    );
    expect(totalLength(draft.observed)).toBe(recorded);
  });

  it('on a duty cycle records the end of each period, and observes throughout', () => {
    const { recording, observed } = simulateEeg({
      ...BASE,
      hours: 24,
      duty: { recorded: 10 * MINUTE, period: 12 * HOUR },
    });
    expect(recording.segments.map(({ onset, duration }) => recording.start + onset + duration)).toEqual([
      START + 12 * HOUR,
      START + DAY,
    ]);
    expect(observed).toEqual([{ start: START, end: START + DAY }]);
  });
});
