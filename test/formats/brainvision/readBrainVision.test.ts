import { expect, it } from 'vitest';
import { brainVisionFiles as files, VALUES } from '../support/brainVisionFiles.js';
import { codesOf, iso, readFiles, valuesOf } from '../support/readFiles.js';

const read = async (given) => (await readFiles(given))[0];

it.each(
  ['INT_16', 'INT_32', 'IEEE_FLOAT_32'].flatMap((format) =>
    ['MULTIPLEXED', 'VECTORIZED'].map((order) => [format, order]),
  ),
)('reads %s, %s', async (format, order) => {
  const draft = await read(files({ format, order }));
  expect(await valuesOf(draft)).toEqual([VALUES[0].map((value) => value / 2), VALUES[1].map((value) => value * 1000)]);
  expect(draft.recording).toMatchObject({
    findings: [],
    channels: [{ name: 'Fp1,ä', unit: 'uV', sampleRate: 2 }, { name: 'Cz' }],
  });
  expect(iso(draft.recording.start)).toBe('2021-03-04T13:00:00.250Z');
});

it('starts a segment where recording resumed, and places later markers after the pause', async () => {
  const { recording, seizures } = await read(
    files({ markers: 'Mk2=New Segment,,3,1,0,20210304130100250000\nMk3=Comment,Seizure,4,20,0' }),
  );
  expect(recording.segments).toEqual([
    { onset: 0, duration: 1000 },
    { onset: 60_000, duration: 1000 },
  ]);
  expect(seizures.map(({ onset, offset }) => [iso(onset), offset - onset])).toEqual([
    ['2021-03-04T13:01:00.750Z', 10_000],
  ]);
});

it('falls back on files of the same name, after a renaming', async () => {
  const draft = await read(files({ stated: 'Smith_John' }));
  expect([draft.patientCode, iso(draft.recording.start), ...codesOf(draft)]).toEqual([
    'p',
    '2021-03-04T13:00:00.250Z',
    'RENAMED_FILES',
  ]);
});

it('does without a marker file', async () => {
  const { 'p.vmrk': markers, ...rest } = files();
  const draft = await read(rest);
  expect([draft.recording.start, ...codesOf(draft)]).toEqual([null, 'NO_MARKER_FILE', 'NO_CLOCK']);
});

it('never leaves its folder', async () => {
  const { 'p.vhdr': header, 'p.eeg': data } = files({ stated: '../other' });
  await expect(read({ 'in/p.vhdr': header, 'other.eeg': data })).rejects.toThrow(/not in the same folder/);
});

it('reads a multiplexed file that was cut short, and refuses a vectorised one', async () => {
  const cut = (given) => ({ ...given, 'p.eeg': given['p.eeg'].subarray(0, -4) });
  expect((await valuesOf(await read(cut(files()))))[0]).toHaveLength(3);
  await expect(read(cut(files({ order: 'VECTORIZED' })))).rejects.toThrow(/cannot be told apart/);
});

it.each([
  ['MULTIPLEXED', 'SkipLines=1\nDecimalSymbol=.', 'Fp1 Cz\r\n2.0 10\r\n-4 20\r\n6 -30\r\n8 4e1\r\n'],
  ['VECTORIZED', 'SkipColumns=1\nDecimalSymbol=,', 'Fp1  2,0 -4,0 6,0 8,0\nCz   10,0 20,0 -30,0 40,0\n'],
])('reads ASCII, %s', async (order, infos, data) => {
  const given = files({ order });
  const header = `${given['p.vhdr'].toString('latin1').replace('=BINARY', '=ASCII')}[ASCII Infos]\n${infos}`;
  const draft = await read({ ...given, 'p.vhdr': header, 'p.eeg': data });
  expect(await valuesOf(draft)).toEqual([VALUES[0].map((value) => value / 2), VALUES[1].map((value) => value * 1000)]);
  await expect(read({ ...given, 'p.vhdr': header, 'p.eeg': data.replace('-30', 'x') })).rejects.toThrow(/is no number/);
});
