import { describe, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND } from '../../../../src/core/duration.js';
import { LocalClock } from '../../../../src/core/LocalClock.js';
import { sampleSegments } from '../../../../src/models/methods/neural/cosp/sampleSegments.js';
import { trailingMean } from '../../../../src/models/methods/neural/cosp/trailingMean.js';
import { clockInputs } from '../../../../src/models/methods/neural/payne/clockInputs.js';
import { foldCuts } from '../../../../src/models/methods/neural/payne/foldCuts.js';
import { minuteRequest } from '../../../../src/models/methods/neural/payne/payneParameters.js';
import { SCALES } from '../../../../src/models/methods/neural/payne/scales.js';
import { ofClass } from '../../../../src/models/methods/neural/sampling.js';
import { sampleWindows } from '../../../../src/models/methods/neural/windows/sampleWindows.js';
import { resolveModelSpec } from '../../../../src/models/ModelSpec.js';

const grid = (count, step) => Float64Array.from({ length: count }, (_, index) => (index + 1) * step);
const gapsOf = ({ times }) =>
  [...new Set(times.slice(1).map((time, index) => time - times[index]))].sort((a, b) => a - b);

/** A forecast each minute, preictal in the half hour before each onset. */
function record(days, onsets, coverage = [{ start: 0, end: days * DAY }]) {
  const times = grid(days * 1440, MINUTE);
  const labels = Uint8Array.from(times, (time) => onsets.some((onset) => time < onset && time >= onset - 30 * MINUTE));
  const seizures = onsets.map((onset) => ({ onset, offset: onset, precision: null }));
  return { history: { eeg: { coverage }, timeline: { seizures } }, train: { times, labels } };
}

describe('CoSP', () => {
  const sample = ({ history, train }, params) =>
    sampleSegments(history, resolveModelSpec({ method: 'cosp', params }).params, train, MINUTE);

  it('takes a segment every 10 minutes of the two days before a seizure, and as many overlapping preictal ones', () => {
    const examples = sample(record(9, [4 * DAY, 8 * DAY]));
    const [interictal, preictal] = [ofClass(examples, 0), ofClass(examples, 1)];
    expect([interictal.times.length, preictal.times.length]).toEqual([2 * 288, 2 * 288]);
    expect(gapsOf(interictal)).toEqual([10 * MINUTE, 2 * DAY + 10 * MINUTE]);
    expect(interictal.times[0]).toBeGreaterThan(2 * DAY - 31 * MINUTE);
    expect(gapsOf(preictal).slice(0, 2)).toEqual([6 * SECOND, 7 * SECOND]);
  });

  it('caps the segments, and takes none from a gap', () => {
    const coverage = [
      { start: 0, end: DAY },
      { start: 1.5 * DAY, end: 3 * DAY },
    ];
    const { times } = sample(record(3, [2 * DAY], coverage), { maxExamples: 100 });
    expect(times).toHaveLength(100);
    expect(times.filter((end) => end > DAY && end <= 1.5 * DAY)).toHaveLength(0);
  });

  it('averages the segments up to each time, and gives nothing where the last is missing', () => {
    const [ends, values] = [Float64Array.of(10, 20, 30, 40, 70), Float64Array.of(0.2, 0.4, NaN, 0.8, 1)];
    const averages = trailingMean(ends, values, Float64Array.of(5, 10, 25, 30, 40, 50, 70), {
      spacing: 10,
      length: 30,
    });
    expect(Array.from(averages)).toEqual([NaN, 0.2, expect.closeTo(0.3), NaN, expect.closeTo(0.6), NaN, 1]);
  });
});

describe("Payne's", () => {
  const [short, medium, long] = SCALES;
  const picked = (scale, ends, time) => scale.pick(ends, time)?.map((index) => ends[index]) ?? null;

  it('CNN takes interictal minutes 5 hours from a seizure and, on a long record, 2 hours apart', () => {
    const { history, train } = record(30, [10 * DAY, 20 * DAY]);
    const examples = sampleWindows(history, minuteRequest(), train, {
      step: MINUTE,
      maxExamples: 2000,
      margin: 5 * HOUR,
    });
    const interictal = ofClass(examples, 0);
    expect(ofClass(examples, 1).times).toHaveLength(60);
    expect(Math.min(...interictal.times.map((end) => Math.abs(end - 10 * DAY)))).toBeGreaterThanOrEqual(5 * HOUR);
    expect(gapsOf(interictal)[0]).toBeGreaterThanOrEqual(2 * HOUR);
  });

  it('short LSTM reads the last 60 minutes among 90', () => {
    const without = (count) => grid(200, MINUTE).filter((end) => end <= 100 * MINUTE || end > (100 + count) * MINUTE);
    const minutes = picked(short, without(30), 150 * MINUTE);
    expect([minutes.length, minutes[0], minutes.at(-1)]).toEqual([60, 61 * MINUTE, 150 * MINUTE]);
    expect(picked(short, without(31), 150 * MINUTE)).toBeNull();
  });

  it('medium LSTM replaces a missing minute by an earlier one, though a later is nearer', () => {
    const ends = grid(2000, MINUTE).filter((end) => end <= 20 * HOUR - 10 * MINUTE || end > 20 * HOUR);
    const expected = Array.from(grid(30, HOUR).slice(6), (end) => (end === 20 * HOUR ? end - 10 * MINUTE : end));
    expect(picked(medium, ends, 30 * HOUR)).toEqual(expected);
  });

  it('long LSTM needs each of 30 days', () => {
    const ends = grid(40, DAY);
    expect(picked(long, ends, 30 * DAY + HOUR)).toEqual(Array.from(grid(30, DAY)));
    expect(picked(long, ends, 30 * DAY - HOUR)).toBeNull();
    expect(
      picked(
        long,
        ends.filter((end) => end !== 20 * DAY),
        35 * DAY,
      ),
    ).toBeNull();
  });

  it('folds part the seizures evenly, midway between two', () => {
    const { train } = record(
      7,
      [1, 2, 3, 4, 5, 6].map((day) => day * DAY),
    );
    expect(foldCuts(train)).toEqual([2.5 * DAY - 15 * MINUTE, 4.5 * DAY - 15 * MINUTE]);
    expect(() => foldCuts(record(2, [DAY]).train)).toThrow(/at least 2 training seizures/);
  });

  it('clock inputs follow local time', () => {
    // 18:00 on Thursday 29 February in Denver.
    const inputs = clockInputs(new LocalClock('America/Denver'), Date.parse('2024-03-01T01:00:00Z'));
    expect(inputs).toEqual(
      [0.75, 0.5, 3.75 / 7, 6.5 / 7, 28.75 / 29, 0.5 / 29].map((value) => expect.closeTo(value, 9)),
    );
  });
});
