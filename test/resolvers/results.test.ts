import { describe, expect, it } from 'vitest';
import { DAY, HOUR } from '../../src/core/duration.js';
import { SIMULATION_START, simulateCounts } from '../../src/simulation/simulateCounts.js';
import { testApi } from '../support/openApi.js';

const day = (number, hours = 0) => new Date(SIMULATION_START + number * DAY + hours * HOUR).toISOString();

async function cohortApi() {
  const api = await testApi();
  for (const seed of [1, 2]) await api.add(simulateCounts({ code: `p${seed}`, seed, days: 120 }), 'all');
  return api;
}

it("recomputes a corrected patient's results, and nobody else's", async () => {
  const api = await cohortApi();
  const ask = async () =>
    (
      await api.query(`{ patients { nodes {
        evaluation(spec: { method: "counts-logistic" }) { id cached }
        featureSet(spec: { kind: "counts" }) { cached }
        seizures(first: 1) { nodes { id } }
      } } }`)
    ).patients.nodes;
  const before = await ask();
  expect((await ask()).map(({ evaluation }) => evaluation.cached)).toEqual([true, true]);

  await api.query(
    `mutation { seizureCorrect(id: "${before[0].seizures.nodes[0].id}", onset: "${day(0, 1)}") { seizure { id } } }`,
  );
  const after = await ask();
  expect(after.map(({ evaluation, featureSet }) => [evaluation.cached, featureSet.cached])).toEqual([
    [false, true],
    [true, true],
  ]);
  const { evaluation } = await api.query(
    `{ evaluation(id: "${before[0].evaluation.id}") { state outdated models { outdated } } }`,
  );
  expect(evaluation).toEqual({ state: 'READY', outdated: true, models: [{ outdated: true }] });
});

describe('risk', () => {
  const riskOf = async (api, args) =>
    (
      await api.query(
        `{ patient(code: "p1") { risk(${args}) { state reason forecast { issuedAt probability outcome } model { trainedUntil } } } }`,
      )
    ).patient.risk;

  it('uses all the data at their end, and has no outcome yet', async () => {
    const risk = await riskOf(await cohortApi(), 'spec: { method: "counts-logistic" }');
    expect(risk).toMatchObject({
      state: 'READY',
      forecast: { issuedAt: day(120), outcome: null },
      model: { trainedUntil: day(120) },
    });
  });

  it('at an earlier instant is untouched by what came later', async () => {
    const api = await cohortApi();
    const args = `at: "${day(80, 9)}", spec: { method: "counts-logistic" }`;
    const before = await riskOf(api, args);
    await api.query(`mutation { seizureAdd(patient: "p1", onset: "${day(80, 3)}") { seizure { id } } }`);
    expect(await riskOf(api, args)).toMatchObject({
      forecast: { issuedAt: day(80), probability: before.forecast.probability, outcome: true },
      model: { trainedUntil: day(80) },
    });
  });

  it.each([
    ['too old', day(130), /too old/],
    ['too few', day(3), /needs/],
    ['not there yet', day(-5), /no data/],
  ])('gives no number where the data are %s', async (_, at, reason) => {
    const risk = await riskOf(await cohortApi(), `at: "${at}", spec: { method: "counts-logistic" }`);
    expect(risk).toMatchObject({ state: 'NOT_APPLICABLE', forecast: null, reason: expect.stringMatching(reason) });
  });
});

it("gives one patient's trouble as that cell's reason, and scores the rest", async () => {
  const api = await cohortApi();
  await api.query('mutation { patientCreate(code: "empty", cohort: "all") { patient { id } } }');
  const { cohort } = await api.query(`{ cohort(name: "all") { comparison(specs: [{ method: "base-rate" }]) {
    state columns { median patientCount } rows { nodes { cells { value evaluation { state reason } } } }
  } } }`);
  expect(cohort.comparison).toMatchObject({ state: 'READY', columns: [{ median: 0.5, patientCount: 2 }] });
  expect(cohort.comparison.rows.nodes[0].cells).toEqual([
    { value: null, evaluation: { state: 'NOT_APPLICABLE', reason: expect.stringMatching(/observed/) } },
  ]);
});

it.each([
  ['spec: { method: "count-logistic" }', 'UNKNOWN_METHOD', /Did you mean "counts-logistic"/],
  ['spec: { method: "counts-logistic", params: { C: 1 } }', 'UNKNOWN_PARAMETER', /Did you mean "c"/],
  ['spec: { method: "counts-logistic", params: { c: -1 } }', 'BAD_USER_INPUT', /c: /],
  ['spec: { method: "base-rate" }, protocol: { preset: "dayly" }', 'UNKNOWN_PROTOCOL', /Did you mean "daily"/],
  ['spec: { method: "base-rate" }, protocol: { trainShare: 1.5 }', 'BAD_USER_INPUT', /trainShare/],
  ['spec: { method: "base-rate" }, protocol: { step: "0s" }', 'BAD_USER_INPUT', /step/],
  ['spec: { method: "base-rate" }, wait: "soon"', 'BAD_USER_INPUT', /not a duration/],
])('refuses %s with %s and no stack trace', async (args, code, message) => {
  const api = await testApi();
  await api.query('mutation { patientCreate(code: "a") { patient { id } } }');
  const { errors } = await api.respond(`{ patient(code: "a") { evaluation(${args}) { state } } }`);
  expect(errors).toMatchObject([{ message: expect.stringMatching(message), extensions: { code } }]);
  expect(JSON.stringify(errors)).not.toMatch(/\.js:\d|stacktrace/);
});
