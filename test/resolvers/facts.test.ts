import { describe, expect, it } from 'vitest';
import { simulateCounts } from '../../src/simulation/simulateCounts.js';
import { testApi } from '../support/openApi.js';

async function apiWith(...codes) {
  const api = await testApi();
  api.change = async (mutation, fields = '') =>
    Object.values(await api.query(`mutation { ${mutation} { ${fields} userErrors { code field message } } }`))[0];
  for (const code of codes) await api.change(`patientCreate(code: "${code}")`);
  return api;
}

const codesOf = ({ nodes }) => nodes.map(({ code }) => code);

describe('patients', () => {
  it('are created and edited, keeping what an edit leaves out', async () => {
    const api = await apiWith();
    await api.change('patientCreate(code: "a", timeZone: "Europe/Rome", attributes: { zone: "temporal", age: 30 })');
    const { patient } = await api.change(
      'patientUpdate(code: "a", newCode: "b", attributes: { age: null, side: "left" })',
      'patient { code timeZone attributes }',
    );
    expect(patient).toEqual({ code: 'b', timeZone: 'Europe/Rome', attributes: { zone: 'temporal', side: 'left' } });
  });

  it.each([
    ['patientCreate(code: "a")', 'ALREADY_EXISTS'],
    ['patientCreate(code: "")', 'BAD_USER_INPUT'],
    ['patientCreate(code: "c", timeZone: "Mars/Olympus")', 'BAD_USER_INPUT'],
    ['patientCreate(code: "c", cohort: "")', 'BAD_USER_INPUT'],
    ['patientUpdate(code: "a", newCode: "b")', 'ALREADY_EXISTS'],
    ['cohortCreate(name: "c", patients: ["a", "nobody"])', 'NOT_FOUND'],
  ])('%s is refused with %s, and stores nothing', async (mutation, code) => {
    const api = await apiWith('a', 'b');
    expect((await api.change(mutation)).userErrors).toMatchObject([{ code }]);
    expect(await api.query('{ patients { nodes { code } } cohorts { name } }')).toEqual({
      patients: { nodes: [{ code: 'a' }, { code: 'b' }] },
      cohorts: [],
    });
  });

  it('are filtered, ordered and paged', async () => {
    const api = await apiWith('p10', 'p2', 'p1', 'q');
    await api.change('patientUpdate(code: "p2", attributes: { zone: "frontal" })');
    const list = async (args) =>
      (await api.query(`{ patients(${args}) { nodes { code } totalCount pageInfo { endCursor hasNextPage } } }`))
        .patients;
    const first = await list('first: 2, filter: { search: "p" }');
    expect([codesOf(first), first.totalCount, first.pageInfo.hasNextPage]).toEqual([['p1', 'p2'], 3, true]);
    await api.change('patientCreate(code: "p0")');
    expect(codesOf(await list(`after: "${first.pageInfo.endCursor}", filter: { search: "p" }`))).toEqual(['p10']);
    expect(codesOf(await list('first: 2, direction: DESC'))).toEqual(['q', 'p10']);
    expect(codesOf(await list('filter: { attributes: { zone: ["frontal"] } }'))).toEqual(['p2']);
  });
});

it('keeps the patients of a cohort that is edited and deleted', async () => {
  const api = await apiWith('a', 'b', 'c');
  await api.change('cohortCreate(name: "one", patients: ["a", "b"])');
  await api.change('cohortAddPatients(name: "one", patients: ["b", "c"])');
  await api.change('cohortRemovePatients(name: "one", patients: ["a"])');
  const { cohort } = await api.change(
    'cohortUpdate(name: "one", newName: "two")',
    'cohort { name patients { nodes { code } } }',
  );
  expect([cohort.name, codesOf(cohort.patients)]).toEqual(['two', ['b', 'c']]);
  await api.change('cohortDelete(name: "two")');
  expect(await api.query('{ patients { totalCount } cohorts { name } }')).toEqual({
    patients: { totalCount: 3 },
    cohorts: [],
  });
});

describe('seizures', () => {
  const onsets = async (api, args = 'first: 100') =>
    (await api.query(`{ patient(code: "a") { seizures(${args}) { nodes { onset } } } }`)).patient.seizures.nodes.map(
      ({ onset }) => onset.slice(11, 16),
    );
  const add = (api, onset, offset) =>
    api.change(
      `seizureAdd(patient: "a", onset: "2024-01-01T${onset}"${offset ? `, offset: "2024-01-01T${offset}"` : ''})`,
      'seizure { id }',
    );

  it('are added, corrected and removed, and listed in time order in UTC', async () => {
    const api = await apiWith('a');
    const [late, early] = [await add(api, '12:00:00+02:00'), await add(api, '08:00:00Z')];
    expect(await onsets(api)).toEqual(['08:00', '10:00']);
    await api.change(`seizureCorrect(id: "${late.seizure.id}", onset: "2024-01-01T07:00:00Z")`);
    await api.change(`seizureRemove(id: "${early.seizure.id}")`);
    expect(await onsets(api)).toEqual(['07:00']);
    expect((await api.change(`seizureRemove(id: "${early.seizure.id}")`)).userErrors).toMatchObject([
      { code: 'NOT_FOUND' },
    ]);
  });

  it('lead only when the gap from the end of the one before is long enough, even if that one is outside the range', async () => {
    const api = await apiWith('a');
    await add(api, '00:00:00Z', '00:30:00Z');
    await add(api, '04:15:00Z');
    await add(api, '08:15:00Z');
    expect(await onsets(api, 'leadGap: "4h"')).toEqual(['00:00', '08:15']);
    expect(await onsets(api, 'leadGap: "4h", from: "2024-01-01T01:00:00Z"')).toEqual(['08:15']);
  });

  it('may not end before they start, nor have a time without an offset', async () => {
    const api = await apiWith('a');
    expect((await add(api, '10:00:00Z', '09:00:00Z')).userErrors).toMatchObject([
      { code: 'BAD_USER_INPUT', field: 'offset' },
    ]);
    const { errors } = await api.respond(
      'mutation { seizureAdd(patient: "a", onset: "2024-01-01T10:00:00") { seizure { id } } }',
    );
    expect(errors[0].message).toMatch(/offset/);
    expect(await onsets(api)).toEqual([]);
  });
});

it('runs as many database statements for nine patients as for two', async () => {
  const api = await testApi();
  const nested = (compute) => `{ cohorts { patients { nodes {
    cohorts { name }
    recordings { nodes { patient { code } channels { name } } }
    seizures { nodes { recording { kind } patient { code } } }
    risk(spec: { method: "base-rate" }, compute: ${compute}) { forecast { probability } model { params } }
    evaluation(spec: { method: "base-rate" }, compute: ${compute}) { metrics { rocAuc } models { trainedUntil } outdated }
    models { nodes { patient { code } } }
  } } comparison(specs: [{ method: "base-rate" }], compute: ${compute}) { rows { nodes { patient { code } cells { value } } } } } }`;
  const statementsWith = async (seeds) => {
    for (const seed of seeds)
      await api.add(simulateCounts({ code: `p${seed}`, seed, days: 60, seizuresPerDay: 0.6 }), 'all');
    await api.query(nested(true));
    const before = api.store.counters.statements;
    const { cohorts } = await api.query(nested(false));
    expect(cohorts[0].patients.nodes.every(({ risk }) => risk.forecast.probability > 0)).toBe(true);
    return api.store.counters.statements - before;
  };
  const few = await statementsWith([1, 2]);
  expect(few).toBeGreaterThan(4);
  expect(await statementsWith([3, 4, 5, 6, 7, 8, 9])).toBeLessThanOrEqual(few);
});
