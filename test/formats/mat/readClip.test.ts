import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { codesOf, readOne, valuesOf } from '../support/readFiles.js';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}.mat`, import.meta.url));
const SIGNAL = [0, 1, 2].map((channel) => Array.from({ length: 20 }, (_, row) => 100 * channel + row + 1));

it.each(['kaggle', 'kaggle73'])('reads the struct of %s', async (name) => {
  const draft = await readOne('Dog_1_preictal_segment_0008.mat', fixture(name));
  expect(await valuesOf(draft)).toEqual(SIGNAL);
  expect(draft).toMatchObject({
    patientCode: 'Dog_1',
    observed: [],
    recording: { kind: 'CLIP', start: null, findings: [] },
  });
  expect(draft.recording.clip).toEqual({ preictal: true, group: 'preictal-7', sequence: 2 });
  expect(draft.recording.channels).toMatchObject(
    ['LD_1', 'LD_2', 'RG_10'].map((label) => ({ name: label, sampleRate: 399.609756097561 })),
  );
});

it('reads dataStruct as samples by channels, and all-zero stretches as missing', async () => {
  const draft = await readOne('2_13_0.mat', fixture('melbourne'));
  expect(await valuesOf(draft)).toEqual(SIGNAL.map((values) => values.with(0, values[0]).fill(NaN, 4, 12)));
  expect([draft.patientCode, draft.recording.clip.preictal, ...codesOf(draft)]).toEqual(['2', false, 'DROPOUT']);
});

it.each([
  ['Pat3Train_7_1', 'Pat3', { preictal: true, group: 'preictal-7', sequence: 1 }],
  ['Pat3Train_12_1', 'Pat3', { preictal: true, group: 'preictal-7', sequence: 6 }],
  ['Pat3Test_12_0', 'Pat3', { preictal: null, group: 'test-12', sequence: null }],
  ['Patient_1_interictal_segment_13', 'Patient_1', { preictal: false, group: 'interictal-13', sequence: 1 }],
  ['Patient_1_ictal_segment_1', 'Patient_1', { preictal: null }],
  ['new_1_5', '1', { preictal: null }],
])('takes the patient and class of bare data from the name %s', async (name, patientCode, clip) => {
  const draft = await readOne(`${name}.mat`, fixture('bare'));
  expect(draft).toMatchObject({ patientCode, recording: { clip, segments: [{ duration: 40 }] } });
  expect(await valuesOf(draft)).toEqual(SIGNAL);
});

it('asks for a sample rate that it cannot know', async () => {
  await expect(readOne('x.mat', fixture('dataOnly'))).rejects.toMatchObject({
    code: 'AMBIGUOUS_FILE',
    field: 'sampleRate',
  });
  expect((await readOne('x.mat', fixture('dataOnly'), { sampleRate: 250 })).recording.channels[2].sampleRate).toBe(250);
  expect(codesOf(await readOne('Pat1Train_1_0.mat', fixture('dataOnly')))).toEqual(['ASSUMED_RATE']);
});

it('allocates nothing for a matrix that claims more than it holds', async () => {
  const bytes = fixture('bare');
  bytes.writeInt32LE(2 ** 30, 164);
  await expect(readOne('x.mat', bytes)).rejects.toThrow(/matrix of 3 by 1073741824/);
});

it('takes the patient from the folder where the name gives none', async () => {
  expect((await readOne('Dog_2/preictal_segment_8.mat', fixture('kaggle'))).patientCode).toBe('Dog_2');
});

it('reads a big-endian file', async () => {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();
  const values = Buffer.from(Float64Array.of(1.5, -2, 3, 4, 5, 6).buffer).swap64();
  const matrix = [words(6, 8, 6, 0, 5, 8, 2, 3, 0x40001), Buffer.from('data'), words(9, 48), values];
  const bytes = Buffer.concat([Buffer.from('\x01\0MI'.padStart(128)), words(14, 96), ...matrix]);
  expect(await valuesOf(await readOne('x.mat', bytes, { sampleRate: 2 }))).toEqual([
    [1.5, 3, 5],
    [-2, 4, 6],
  ]);
});
