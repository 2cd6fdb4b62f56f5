import { describe, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND } from '../../../../src/core/duration.js';
import { Random } from '../../../../src/core/Random.js';
import { mean } from '../../../../src/core/summaries.js';
import { resolveProtocol } from '../../../../src/evaluation/resolveProtocol.js';
import { poissonChance } from '../../../../src/models/methods/baselines/poissonChance.js';
import { circadianPrior } from '../../../../src/models/methods/classical/circadianPrior.js';
import { fitWhitening, phasesOf, trailingMeans } from '../../../../src/models/methods/classical/cyclePhases.js';
import { exampleFolds } from '../../../../src/models/methods/classical/exampleFolds.js';
import { labelled, trainingWindows } from '../../../../src/models/methods/classical/trainingWindows.js';
import { simulateCounts } from '../../../../src/simulation/simulateCounts.js';
import { testApi } from '../../../support/openApi.js';

const range = (length, at = (index) => index) => Array.from({ length }, (_, index) => at(index));
const historyWith = (onsets, timeZone = 'UTC') => ({
  timeline: { timeZone, seizures: onsets.map((onset) => ({ onset, offset: onset + MINUTE, precision: null })) },
});

describe('training windows', () => {
  function windows(preset, onsets, negatives, positives, more = {}) {
    const params = { window: '20s', hop: '20s', interictalRatio: 8, maxWindows: 40_000, ...more };
    const input = {
      params,
      protocol: resolveProtocol({ preset }),
      history: historyWith(onsets),
      random: new Random(0),
    };
    const { times, labels } = trainingWindows({ ...input, train: labelled(negatives, positives) });
    return [0, 1].map((label) => [...times].filter((_, at) => labels[at] === label));
  }

  it('are the 180 of the last hour before the onset under shiao-2017, and eight times as many interictal', () => {
    const onset = 100 * HOUR + 47 * MINUTE + 30 * SECOND;
    const [interictal, preictal] = windows(
      'shiao-2017',
      [onset],
      range(30, (hour) => (hour + 1) * HOUR),
      [100 * HOUR],
    );
    expect(preictal).toEqual(range(180, (at) => onset - 10 * SECOND - (179 - at) * 20 * SECOND));
    expect(interictal).toHaveLength(8 * 180);
  });

  it('leave out the EEG just before a seizure that does not count', () => {
    const [interictal] = windows(
      'minutes',
      [HOUR, 4 * HOUR],
      [204, 205, 206, 239].map((minute) => minute * MINUTE),
      [40 * MINUTE],
    );
    expect(interictal).toEqual(range(6, (at) => 205 * MINUTE - (5 - at) * 20 * SECOND));
  });

  it('are the same windows when the labels are shuffled, so that a chance refit learns nothing from which are left', () => {
    const [early, preictal, ictal] = [10, 40, 58].map((minute) => [minute * MINUTE]);
    const truly = windows('minutes', [HOUR], [...early, ...ictal], preictal);
    expect(windows('minutes', [HOUR], preictal, [...early, ...ictal])).toEqual(truly.toReversed());
  });

  it('stay within maxWindows', () => {
    const minutes = (from) => range(1000, (at) => (from + at) * MINUTE);
    expect(windows('minutes', [], minutes(0), minutes(2000), { maxWindows: 600 }).map(({ length }) => length)).toEqual([
      300, 300,
    ]);
  });
});

describe('folds by seizure', () => {
  it('keep a seizure whole, and share out the negatives', () => {
    const { count, foldOf } = exampleFolds(labelled([50, 51, 52, 53, 54, 55], [1, 2, 3, 20, 40, 41]), 5, 6);
    expect([count, foldOf.join('')]).toEqual([3, '000122001122']);
  });

  it('cut a lone seizure in two, and say so', () => {
    const { foldOf, keepsSeizuresWhole } = exampleFolds(labelled([50, 51], [1, 2, 3, 4]), 5, 6);
    expect([foldOf.join(''), keepsSeizuresWhole]).toEqual(['001101', false]);
  });
});

describe('the circadian prior', () => {
  const protocol = resolveProtocol({ preset: 'minutes', leadTime: 0, window: 5 * MINUTE });
  const ratios = (history, times) =>
    [
      ...circadianPrior({
        params: { concentration: 2, uniformSeizures: 1 },
        protocol,
        history,
        times: Float64Array.from(times),
      }),
    ].map(Math.exp);

  it('is flat until a seizure is known, and then adds its von Mises kernel', () => {
    const [before, same, opposite] = ratios(historyWith([DAY + 6 * HOUR]), [
      6 * HOUR,
      2 * DAY + 6 * HOUR,
      2 * DAY + 18 * HOUR,
    ]);
    // The density over the uniform one is exp(2 cos) / I0(2), and I0(2) = 2.279585.
    expect(before).toBe(1);
    expect(same).toBeCloseTo((1 + Math.exp(2) / 2.279585) / 2, 5);
    expect(opposite).toBeCloseTo((1 + Math.exp(-2) / 2.279585) / 2, 5);
  });

  it('follows the local clock into summer time', () => {
    const history = historyWith([Date.parse('2024-01-10T09:00+01:00')], 'Europe/Rome');
    const [winter, summer] = ratios(history, ['2024-02-01T09:00+01:00', '2024-07-01T09:00+02:00'].map(Date.parse));
    expect(summer).toBe(winter);
  });
});

describe('the phase from trailing means', () => {
  it.each([240, 1440, 4000])('turns evenly through a cycle of %d steps', (period) => {
    const ends = Int32Array.from(range(2 * period, (at) => 3000 + at));
    const over = trailingMeans(
      Float64Array.from(range(3000 + 2 * period, (at) => 5 + Math.cos((2 * Math.PI * at) / period))),
      ends,
    );
    const [short, medium, long] = [40, 120, 2880].map(over);
    const plane = {
      level: short.map((value, at) => value - long[at]),
      rise: short.map((value, at) => value - medium[at]),
    };
    const offsets = phasesOf(plane, fitWhitening(plane)).map((phase, at) => phase - (2 * Math.PI * at) / period);
    expect(Math.hypot(mean(offsets.map(Math.cos)), mean(offsets.map(Math.sin)))).toBeGreaterThan(0.999);
  });

  it('skips missing values, and is missing where all are', () => {
    expect([...trailingMeans(Float64Array.of(1, NaN, NaN, 4, 2), Int32Array.of(1, 2, 3, 4))(2)]).toEqual([
      1,
      NaN,
      4,
      3,
    ]);
  });
});

it('poisson-chance forecasts the base rate, and warns at independent, evenly spread times', async () => {
  const { state } = await poissonChance.fit({ train: labelled([1, 2, 3], [4]), random: new Random(0) });
  const scores = await poissonChance.predict(state, {
    times: Float64Array.from(range(20_000, (at) => 1.7e12 + at * MINUTE)),
  });
  const [lowest, highest] = [Math.min(...scores), Math.max(...scores)];
  const warns = scores.map((score) => Number(score > lowest + 0.8 * (highest - lowest)));
  expect(mean(scores)).toBeCloseTo(0.25, 4);
  expect(Math.abs(mean(warns) - 0.2)).toBeLessThan(0.01);
  expect(Math.abs(mean(warns.subarray(1).map((warn, at) => warn * warns[at])) - 0.04)).toBeLessThan(0.005);
});

it('poisson-chance spends part of the test period in warning, and does no better than chance', async () => {
  const api = await testApi();
  await api.add(simulateCounts({ code: 'p', seed: 1, days: 600, channels: 1 }));
  const query =
    '{ patient(code: "p") { evaluation(spec: { method: "poisson-chance" }) { metrics { timeInWarning rocAuc } } } }';
  const { timeInWarning, rocAuc } = (await api.query(query)).patient.evaluation.metrics;
  expect(Math.abs(timeInWarning - 0.5)).toBeLessThan(0.4);
  expect(Math.abs(rocAuc - 0.5)).toBeLessThan(0.12);
});
