import { expect, it } from 'vitest';
import { simulateCounts } from '../../../src/simulation/simulateCounts.js';
import { testApi } from '../../support/openApi.js';

it('records the donors on a pooled evaluation as on its model, and outdates it when one changes', async () => {
  const api = await testApi();
  for (const seed of [1, 2])
    await api.add(simulateCounts({ code: `p${seed}`, seed, days: 90, seizuresPerDay: 0.5 }), 'c');
  const { patient, donor } = await api.query(`{ donor: patient(code: "p2") { id } patient(code: "p1") {
    evaluation(spec: { method: "cohort-ensemble" }) { id outdated models { id card { data { donorCount } cautions { code } } } }
  } }`);
  const { id, outdated, models } = patient.evaluation;
  expect(outdated).toBe(false);
  expect(models[0].card).toMatchObject({
    data: { donorCount: 1 },
    cautions: expect.arrayContaining([{ code: 'POOLED' }]),
  });
  const stored = await api.store.db.artifact.findMany({ where: { key: { in: [id, models[0].id] } } });
  expect(stored.map(({ donorIds }) => JSON.parse(donorIds))).toEqual([[donor.id], [donor.id]]);

  await api.query('mutation { seizureAdd(patient: "p2", onset: "2024-01-05T01:23:00Z") { seizure { id } } }');
  expect(await api.query(`{ evaluation(id: "${id}") { outdated } }`)).toEqual({ evaluation: { outdated: true } });
});
