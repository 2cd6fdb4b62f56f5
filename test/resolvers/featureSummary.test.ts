import { afterAll, beforeAll, expect, test } from 'vitest';
import { simulateCounts } from '../../src/simulation/simulateCounts.js';
import { at, eegDraft, iso } from '../features/eeg.js';
import { openApi } from '../support/openApi.js';

// Three hours in windows of 10 minutes, with a seizure at 1:35. The mean of E1 in window n is n, and of E2 is 100 + n.
const SPEC = 'spec: { kind: "statistics", window: "10m", params: { statistics: ["mean", "sd"] } }';
const E1 = 'columns: { names: ["E1 mean"] }';
const ramp = (base) => Int16Array.from({ length: 18 * 600 }, (_, n) => base + Math.floor(n / 600) + (n % 2 ? 1 : -1));

let api;
beforeAll(async () => {
  api = await openApi();
  const channels = [0, 1].map(() => ({ gain: 1, offset: 0 }));
  await api.add(eegDraft('a', 1, [ramp(0), ramp(100)], { channels, seizures: [[5700, 5760]] }), 'all');
  await api.add({ ...eegDraft('b', 1, [ramp(1000)], { channels }), timeZone: 'Asia/Tokyo' }, 'all');
  await api.add({ ...simulateCounts({ code: 'c', seed: 1, days: 2 }), simulated: false }, 'all');
});
afterAll(() => api.close());

const ofPatient = (args, fields) =>
  `{ patient(code: "a") { featureSet(${SPEC}) { summary(${args}) { nodes { ${fields} } } } } }`;
const groups = async (args, fields) => (await api.query(ofPatient(args, fields))).patient.featureSet.summary.nodes;
const ranges = async (args, label) =>
  (await groups(`${args}, ${E1}`, `${label} columns { count min max }`)).map(({ columns: [one], ...labels }) => [
    ...Object.values(labels),
    ...Object.values(one),
  ]);

test('mean, SD, quantiles and a histogram, worked by hand', async () => {
  const [{ columns }] = await groups(
    `${E1}, quantiles: [0.25, 0.5], histogram: { bins: 2 }`,
    'columns { column { name unit } count mean sd quantiles histogram { edges counts } }',
  );
  expect(columns).toEqual([
    {
      column: { name: 'E1 mean', unit: 'uV' },
      count: 18,
      mean: 8.5,
      sd: expect.closeTo(Math.sqrt((18 * 19) / 12), 9),
      quantiles: [4.25, 8.5],
      histogram: { edges: [0, 8.5, 17], counts: [9, 9] },
    },
  ]);
});

test('by time', async () => {
  expect(await ranges('by: [TIME], bucket: "90m"', 'start')).toEqual([
    [iso(0), 9, 0, 8],
    [iso(5400), 9, 9, 17],
  ]);
});

test('by state, leaving out windows that lie in none', async () => {
  expect(await ranges('by: [STATE], preictal: { from: "40m", to: "10m" }, postictal: "20m"', 'state')).toEqual([
    ['INTERICTAL', 11, 0, 17],
    ['PREICTAL', 2, 6, 7],
    ['ICTAL', 1, 9, 9],
    ['POSTICTAL', 2, 10, 11],
  ]);
  expect((await ranges('by: [STATE], interictalMargin: "80m"', 'state'))[0]).toEqual(['INTERICTAL', 1, 0, 0]);
});

test('by time to the next seizure', async () => {
  expect(await ranges('by: [TIME_TO_SEIZURE], approach: "50m", approachBucket: "30m"', 'timeToSeizure')).toEqual([
    ['0s', 3, 6, 8],
    ['30m', 2, 4, 5],
  ]);
});

test('a cohort by patient and local hour, or pooled, passing over a patient without EEG', async () => {
  const { cohort } = await api.query(`{ cohort(name: "all") { features(${SPEC}) {
    state
    sets { nodes { state } }
    hours: summary(by: [PATIENT, HOUR_OF_DAY], ${E1}) { nodes { patient { code } hourOfDay columns { mean } } }
    pooled: summary(poolChannels: true, columns: { statistics: ["mean"] }) { nodes { columns { column { name } count mean } } }
  } } }`);
  const { state, sets, hours, pooled } = cohort.features;
  expect([state, ...sets.nodes.map((set) => set.state)]).toEqual(['READY', 'READY', 'READY', 'NOT_APPLICABLE']);
  expect(
    hours.nodes.map(({ patient, hourOfDay, columns }) => `${patient.code} ${hourOfDay} ${columns[0].mean}`),
  ).toEqual([...['a 0 2.5', 'a 1 8.5', 'a 2 14.5'], ...['b 9 1002.5', 'b 10 1008.5', 'b 11 1014.5']]);
  expect(pooled.nodes).toEqual([
    { columns: [{ column: { name: 'mean' }, count: 54, mean: expect.closeTo(1100 / 3 + 8.5, 9) }] },
  ]);
});

test.each([
  [`columns: { names: ["E1 mean'); --"] }`, /Unknown column "E1 mean'\); --". Did you mean "E1 mean"/],
  ['quantiles: [50]', /shares from 0 to 1/],
  ['histogram: { bins: 4, low: 1 }', /both low and a greater high/],
  ['by: [TIME], bucket: "0s"', /at least 1s/],
])('%s is refused', async (args, message) => {
  const { errors } = await api.respond(ofPatient(args, 'state'));
  expect(errors[0]).toMatchObject({ message: expect.stringMatching(message), extensions: { code: 'BAD_USER_INPUT' } });
});

test('blocks that overlap, or have other channels, give each value once and to its own column', async () => {
  const add = (names, hours, ...bases) => {
    const channels = names.map((name) => ({ name, gain: 1, offset: 0 }));
    return api.add(eegDraft('d', 1, bases.map(ramp), { channels, start: at(hours * 3600) }));
  };
  const ask = async (range) => {
    const summary = 'summary(columns: { statistics: ["mean"] }) { nodes { columns { count mean } } }';
    return (await api.query(`{ patient(code: "d") { featureSet(${SPEC}, ${range}) { ${summary} } } }`)).patient
      .featureSet.summary.nodes[0].columns;
  };
  await add(['X', 'Y'], 0, 0, 100);
  await Promise.all([ask(`to: "${iso(7200)}"`), ask(`from: "${iso(3600)}"`)]);
  await add(['Z', 'X'], 3, 500, 20);
  expect(await ask('from: null')).toEqual([
    { count: 36, mean: 18.5 },
    { count: 18, mean: 108.5 },
    { count: 18, mean: 508.5 },
  ]);
});
