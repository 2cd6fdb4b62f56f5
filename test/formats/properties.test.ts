import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { writeEdf } from '../../src/formats/edf/writeEdf.js';
import { tempFolder } from '../support/folders.js';
import { brainVisionFiles } from './support/brainVisionFiles.js';
import { annotatedEdf } from './support/edfBytes.js';
import { neuroPaceCsv } from './support/neuroPaceCsv.js';
import { readFolder, readOne, valuesOf, writeFiles } from './support/readFiles.js';

const RUNS = { seed: 20_210_304, numRuns: Number(process.env.PROPERTY_RUNS ?? 50) };
const holds = (arbitrary, check) => fc.assert(fc.asyncProperty(arbitrary, check), RUNS);

describe('what is written reads back the same', () => {
  it('in EDF+ and BDF+', () => {
    const folder = tempFolder();
    const scene = fc.record({
      isWide: fc.boolean(),
      start: fc.integer({ min: Date.UTC(2001, 0), max: Date.UTC(2080, 0) }),
      rates: fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 4 }),
      runs: fc.array(fc.tuple(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 2, max: 5000 })), {
        minLength: 1,
        maxLength: 3,
      }),
      texts: fc.array(fc.stringMatching(/^[A-Fäµ中][a-f ]{0,9}[a-f]$/), { maxLength: 5 }),
      values: fc.array(fc.integer({ min: -(2 ** 23), max: 2 ** 23 - 1 }), { minLength: 7, maxLength: 7 }),
    });
    return holds(scene, async ({ isWide, start, rates, runs, texts, values }) => {
      let end = 0;
      const segments = runs.map(([seconds, gap]) => ({
        onset: (end += 1000 * (seconds + gap)) - 1000 * (seconds + gap),
        duration: 1000 * seconds,
      }));
      const seconds = runs.reduce((sum, [length]) => sum + length, 0);
      const stored = rates.map((rate, at) =>
        (isWide ? Int32Array : Int16Array).from({ length: rate * seconds }, (_, row) => values[(at + row) % 7]),
      );
      const channels = rates.map((sampleRate, at) => ({
        name: `E${at}`,
        unit: 'uV',
        sampleRate,
        sampleType: isWide ? 'int32' : 'int16',
        gain: 0.25,
        offset: 3,
      }));
      const annotations = texts.map((text, at) => ({
        secondsIntoRecording: at / 8,
        durationSeconds: at || null,
        text,
      }));
      const written = { recording: { start, channels, segments, annotations, samples: () => [stored] }, seizures: [] };
      await writeEdf(join(folder, 'p.rec'), written);
      const [read] = await readFolder(folder);
      expect(read.recording).toMatchObject({ start, channels, segments, annotations });
      expect(await valuesOf(read)).toEqual(await valuesOf(written));
    });
  });

  it('in count tables', () => {
    const folder = tempFolder();
    const value = fc.option(fc.double({ noNaN: true, noDefaultInfinity: true }).filter((one) => !Object.is(one, -0)));
    const scene = fc.record({
      rows: fc.array(fc.tuple(fc.nat(3), value), { maxLength: 12 }),
      bin: fc.constantFrom(60_000, 600_000, 3_600_000, 86_400_000),
      first: fc.integer({ min: 8000, max: 30_000 }),
      delimiter: fc.constantFrom(',', ';', '\t'),
      writeTime: fc.constantFrom(
        (time) => new Date(time).toISOString(),
        (time) => time / 1000,
        (time) => (time / 86_400_000 + 719_529).toFixed(9),
      ),
    });
    return holds(scene, async ({ rows: drawn, bin, first, delimiter, writeTime }) => {
      const rows = [[0, 0.5], [0, 1], ...drawn].map(([count, level], at) => [
        first * 86_400_000 + at * bin,
        count,
        level,
      ]);
      const lines = rows.map(([time, ...rest]) => [writeTime(time), ...rest].join(delimiter));
      const [read] = await readFolder(
        writeFiles({ 'p.csv': [['time', 'seizures', 'level'].join(delimiter), ...lines].join('\n') }, folder),
      );
      expect(Array.from(read.recording.counts.ends)).toEqual(rows.map(([time]) => time + bin));
      expect(Array.from(read.recording.counts.channels[0].values)).toEqual(rows.map(([, , level]) => level ?? NaN));
      expect(read.seizures.map(({ onset }) => onset)).toEqual(rows.flatMap(([time, count]) => Array(count).fill(time)));
    });
  });
});

const clip = (name) => readFileSync(new URL(`mat/fixtures/${name}.mat`, import.meta.url));
const WORKBOOK = await writeXlsx([
  ['date', 'n'],
  ['2021-03-04', 1],
]).toBuffer();
const BIDS = {
  'sub-1_eeg.json': '{"SamplingFrequency":4,"RecordingDuration":9}',
  'eeg/sub-1_events.tsv': 'onset\tduration\ttrial_type\n1\t2\tsz\n',
};

describe('a damaged file is read, or refused by name', () => {
  it.each([
    ['p.edf', { 'p.edf': annotatedEdf([[1, 'Seizure', 5]], { reserved: 'EDF+D' }) }],
    ...['p.vhdr', 'p.vmrk'].map((name) => [name, brainVisionFiles()]),
    ...['kaggle', 'melbourne', 'kaggle73'].map((name) => [`${name}.mat`, { [`${name}.mat`]: clip(name) }]),
    ...Object.keys(BIDS).map((name) => [name, BIDS]),
    ...Object.entries({
      'chb01-summary.txt':
        'File Name: chb01_01.edf\nFile Start Time: 1:00:00\nSeizure Start Time: 5 seconds\nSeizure End Time: 9 seconds',
      'Seizures-list-PN01.txt':
        'File name: PN01.edf\nRegistration start time: 19.00.44\nStart time: 21:51:02\nEnd time: 21.51.56',
      'counts.csv': 'time,seizures,n\n738229.5,1,"2"\n738229.541666667,0,3\n',
      'diary.csv': 'patient;date;time;end;type;duration\na;14/03/21;10:00;10:02;focal;2 min\n',
      'patients.csv': 'patient,implant date,tz,x\na,2019-03-15,UTC,1\n',
      'forecasts.json': '[{"time":"2021-03-04T00:00Z","p":0.5},{"time":1614902400,"p":1}]',
      'neuropace.csv': neuroPaceCsv([
        [6, 1],
        [7, 2],
      ]),
      'p.xlsx': WORKBOOK,
    }).map(([name, content]) => [name, { [name]: content }]),
  ])('%s', (name, files) => {
    const [folder, whole] = [writeFiles(files), Buffer.from(files[name])];
    const place = fc.noBias(fc.nat(whole.length - 1));
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, ...Buffer.from('0919-.,;"\n ')));
    const damage = fc.tuple(
      fc.array(fc.tuple(place, byte), { maxLength: 4 }),
      fc.option(place, { freq: 2, nil: undefined }),
    );
    return holds(damage, async ([changes, length]) => {
      const bytes = Buffer.from(whole);
      for (const [at, value] of changes) bytes[at] = value;
      const drafts = await readFolder(writeFiles({ [name]: bytes.subarray(0, length) }, folder)).catch((error) => {
        expect(error).toMatchObject({
          name: 'ProdromeError',
          code: expect.stringMatching(/^(BAD_FILE|AMBIGUOUS_FILE|LIMIT_EXCEEDED)$/),
        });
        return [];
      });
      for (const draft of drafts) {
        const { recording, seizures, observed } = draft;
        const times = [
          recording?.start,
          ...[...seizures, ...observed, ...(recording?.segments ?? [])].flatMap(Object.values),
        ];
        expect(times.filter((time) => typeof time === 'number' && !(Math.abs(time) < 8e15))).toEqual([]);
        if (recording?.samples)
          expect((await valuesOf(draft)).map((one) => one.length)).toEqual(
            recording.channels.map((one) => one.sampleCount),
          );
      }
    });
  });

  it('a workbook that inflates past the limit, whatever size it declares', async () => {
    const megabyte = deflateRawSync(Buffer.alloc(2 ** 20), { finishFlush: 3 });
    const packed = Buffer.concat([...Array(300).fill(megabyte), deflateRawSync('')]);
    const [local, entry, end] = [
      ['504b0304', 30],
      ['504b0102', 46],
      ['504b0506', 22],
    ].map(([mark, length]) => Buffer.from(mark.padEnd(2 * length, '0'), 'hex'));
    entry.writeUInt16LE(8, 10);
    entry.writeUInt32LE(packed.length, 20);
    end.writeUInt32LE(30 + packed.length, 16);
    await expect(readOne('p.xlsx', Buffer.concat([local, packed, entry, end]))).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
    });
  });
});
