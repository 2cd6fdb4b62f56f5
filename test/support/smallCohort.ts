import { simulateCounts } from '../../src/simulation/simulateCounts.js';
import { makeFolder } from './folders.js';
import { openApi } from './openApi.js';

/** Simulated patients with 200 days of counts, in the cohort `small`. */
export async function addSmallCohort(api, codes = ['a', 'b']) {
  for (const [seed, code] of codes.entries())
    await api.add(simulateCounts({ code, seed, days: 200, channels: 1 }), 'small');
  return api;
}

/** A data folder that holds them, and that nothing has open. The caller removes it. */
export async function smallCohortFolder(codes) {
  const folder = makeFolder();
  await (await addSmallCohort(await openApi({ folder: folder.path }), codes)).close();
  return folder;
}
