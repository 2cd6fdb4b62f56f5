import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readBrainVision } from '../../src/formats/brainvision/readBrainVision.js';
import { readEdf } from '../../src/formats/edf/readEdf.js';
import { FileTree } from '../../src/formats/FileTree.js';
import { describeWithShared, sharedPath } from '../support/folders.js';
import { testApi } from '../support/openApi.js';
import { importFolder, readFolder, valuesOf } from './support/readFiles.js';

const MNE = JSON.parse(readFileSync(new URL('fixtures/mne.json', import.meta.url), 'utf8'));
const meanOf = (values, weight) => values.reduce((sum, value, row) => sum + value * weight(row), 0) / values.length;

describeWithShared('public files', () => {
  it.each(Object.entries(MNE))('%s reads as MNE reads it', async (name, { channels, samples, rate, means }) => {
    const path = sharedPath('data', 'formats', name);
    const recording = await (name.endsWith('.vhdr') ? readBrainVision(path, new FileTree()) : readEdf(path));
    expect(recording.channels).toHaveLength(channels);
    expect(recording.channels[0]).toMatchObject({ sampleCount: samples, sampleRate: expect.closeTo(rate, 9) });
    const values = (await valuesOf({ recording })).slice(0, 3);
    const own = values.map((row) => [meanOf(row, () => 1), meanOf(row, (at) => (at % 7) - 3)]);
    expect(own).toEqual(means.map((pair) => pair.map((value) => expect.closeTo(value, 4))));
  });

  it.each([
    ['rns-cohort', 12, 12, 2271],
    ['bids/chbmit', 24, 686, 198],
    ['bids/seizeit2', 2, 21, 19],
    ['annotations/chb01', 1, 42, 7],
    ['annotations/chb05', 1, 39, 5],
    ['annotations/chb24', 1, 22, 16],
    ['annotations/PN00', 1, 5, 5],
    ['annotations/PN01', 1, 1, 2],
  ])('%s holds %i patients, %i recordings and %i seizures', async (folder, ...totals) => {
    const drafts = await readFolder(sharedPath('data', folder));
    const patients = new Set(drafts.map(({ patientCode }) => patientCode));
    expect([
      patients.size,
      drafts.filter(({ recording }) => recording).length,
      drafts.flatMap(({ seizures }) => seizures).length,
    ]).toEqual(totals);
  });

  it('keeps all four seizures of bids/hup, whose start times are those of its conversion', async () => {
    const api = await testApi();
    await importFolder(api, sharedPath('data', 'bids/hup'));
    const { patients } = await api.query('{ patients { nodes { dataEnd seizures { totalCount } } } }');
    expect(patients.nodes.map(({ seizures }) => seizures.totalCount)).toEqual([3, 1]);
    expect(patients.nodes[0].dataEnd).toBeNull();
  });
});
