import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { codesOf, iso, readFiles, readOne } from '../support/readFiles.js';

const HOUR = 3_600_000;
const START = Date.UTC(2021, 2, 14, 12);
const PLAIN =
  'time,Seizures,Zähler\n2021-03-14 12:00,0,1.5\n2021-03-14 13:00,3,\n2021-03-14 14:00,,-2\n2021-03-14 16:00,0,1250.25\n';
const withTimes = (times, header = 'time') =>
  PLAIN.replace(/2021\S+ \d\d:00/g, () => times.shift()).replace('time', header);
const EACH_HOUR = (write) => [12, 13, 14, 16].map(write);
const RECORDS = EACH_HOUR((hour, at) => ({
  time: `2021-03-14T${hour}:00:00Z`,
  seizures: [0, 3, null, 0][at],
  Zähler: [1.5, null, -2, 1250.25][at],
}));
const semicolons = PLAIN.replaceAll(',', ';').replaceAll('.', ',');

function expectPlain({ recording, seizures, observed }) {
  expect(Array.from(recording.counts.starts)).toEqual([0, 1, 2, 4].map((hour) => START + hour * HOUR));
  expect(recording.counts.channels).toEqual([
    { name: 'Zähler', role: 'COUNT', values: Float64Array.of(1.5, NaN, -2, 1250.25) },
  ]);
  expect(seizures).toEqual(Array(3).fill({ onset: START + HOUR, offset: null, precision: HOUR }));
  expect(observed).toEqual([
    { start: START, end: START + 2 * HOUR },
    { start: START + 4 * HOUR, end: START + 5 * HOUR },
  ]);
}

describe('one count table, with a blank, a gap and three seizures in a bin', () => {
  it.each(
    Object.entries({
      'plain CSV': PLAIN,
      'tabs and CRLF': PLAIN.replaceAll(',', '\t').replaceAll('\n', '\r\n'),
      'UTF-16': iconv.encode(PLAIN, 'utf-16'),
      'UTF-16 without a mark': iconv.encode(PLAIN, 'utf-16be'),
      'Windows-1252, semicolons and decimal commas': iconv.encode(semicolons, 'windows-1252'),
      'thousands and quotation marks': PLAIN.replace('1250.25', '"1,250.25"'),
      'a title, blank rows and other spellings': `\ufeffExport, ward 3\nDate,2021-04-01\n\n${PLAIN.replace('time,Seizures', ' DATE TIME , seizure_count').replace('\n', '\n,,\n')}`,
      'words for missing': PLAIN.replace('3,\n', '3,NA\n').replace(',,', ',n/a,'),
      'rows in any order, one of them twice': [0, 4, 2, 1, 3, 2].map((at) => PLAIN.split('\n')[at]).join('\n'),
      'MATLAB days': withTimes(['738229.5', '738229.541666667', '738229.583333333', '738229.666666667']),
      'spreadsheet days, to three decimals': withTimes(['44269.5', '44269.542', '44269.583', '44269.667']),
      'Unix seconds': withTimes(EACH_HOUR((hour) => START / 1000 + (hour - 12) * 3600)),
      'Unix milliseconds': withTimes(EACH_HOUR((hour) => START + (hour - 12) * HOUR)),
      offsets: withTimes(EACH_HOUR((hour) => `2021-03-14T${hour + 1}:00:00+01:00`)),
      'month first, with pm': withTimes(EACH_HOUR((hour) => `3/14/2021 ${hour % 12 || 12}:00 PM`)),
      'named months': withTimes(EACH_HOUR((hour) => `14-Mar-2021 ${hour}:00:00`)),
      'date and time apart': withTimes(
        EACH_HOUR((hour) => `14/03/2021,${hour}:00`),
        'Date,Time',
      ),
      'date and hour apart': withTimes(
        EACH_HOUR((hour) => `14.03.21,${hour}`),
        'Datum,Hour',
      ),
      'a time column of any name, first': withTimes(
        EACH_HOUR((hour) => `2021-03-14 ${hour}:00`),
        'Stunde',
      ),
      'clock jitter': withTimes([
        '2021-03-14 11:59:58',
        '2021-03-14 13:00:01',
        '2021-03-14 14:00:00',
        '2021-03-14 16:00:03',
      ]),
      'JSON records': JSON.stringify(RECORDS),
      'JSON under a key': JSON.stringify({ version: 2, rows: RECORDS }),
      'JSON lines': RECORDS.map((record) => JSON.stringify(record)).join('\n'),
      'JSON columns': JSON.stringify(
        Object.fromEntries(Object.keys(RECORDS[0]).map((key) => [key, RECORDS.map((record) => record[key])])),
      ),
    }),
  )('reads the same as %s', async (_, content) => expectPlain(await readOne('p.csv', content)));

  it('reads the same from the one sheet of a workbook that holds a table', async () => {
    const rows = RECORDS.map(({ time, ...rest }) => [
      { value: new Date(time), format: 'dd/mm/yyyy hh:mm' },
      ...Object.values(rest),
    ]);
    const sheet = { sheet: 'Data', data: [['Counts'], ['Time', 'Seizures', 'Zähler'], ...rows] };
    const workbook = (...sheets) => writeXlsx(sheets).toBuffer();
    expectPlain(await readOne('p.xlsx', await workbook({ sheet: 'About', data: [['From ward 3']] }, sheet)));
    const twoTables = await workbook(sheet, { ...sheet, sheet: 'Copy' });
    await expect(readOne('p.xlsx', twoTables)).rejects.toMatchObject({ code: 'AMBIGUOUS_FILE', field: 'sheet' });
    expectPlain(await readOne('p.xlsx', twoTables, { sheet: 'Copy' }));
  });

  it('reads the same under a mapping of columns', async () => {
    expectPlain(
      await readOne('p.csv', PLAIN.replace('time,Seizures', 'Wann,Krisen'), {
        columns: { time: 'wann', seizures: 'Krisen' },
      }),
    );
  });
});

describe('what is ambiguous', () => {
  it.each([
    [
      'time,n\n03/04/2021,1\n04/04/2021,2\n',
      /row 2, column "time": "03\/04\/2021".*--date-order/,
      { dateOrder: 'dmy' },
    ],
    ['time;n\n2021-04-03;1,234\n2021-04-04;2\n', /row 2, column "n": "1,234".*--decimal/, { decimal: 'comma' }],
    ['time,n\n2021-04-03 00:00,1\n', /--bin/, { bin: HOUR }],
  ])('is refused, naming the option that settles it: %j', async (content, message, options) => {
    const refusal = { code: 'AMBIGUOUS_FILE', field: Object.keys(options)[0], message: expect.stringMatching(message) };
    await expect(readOne('p.csv', content)).rejects.toMatchObject(refusal);
    expect(iso((await readOne('p.csv', content, options)).recording.start)).toBe('2021-04-03T00:00:00Z');
  });

  it.each([
    [PLAIN.replace('-2', 'high'), /row 4, column "Zähler": "high" is no number/],
    [PLAIN.replace(',3,', ',1.5,'), /row 3, column "Seizures": "1.5" is no number of seizures/],
    [PLAIN.replace(',3,', ',9999,'), /row 3.*limit of 1,000 seizures/],
    [PLAIN.replace('03-14 13', '02-30 13'), /row 3, column "time": "2021-02-30 13:00" is no time/],
    [PLAIN.replace('2021-03-14 13:00', ''), /row 3, column "time": a blank/],
    [PLAIN.replace('-2', '-2,5'), /row 4 has 4 cells/],
    [PLAIN.replace('14:00', '12:00'), /row 4, column "Zähler": row 2 has the same time and another value/],
    [PLAIN.replace('-2', '"-2'), /row 4: a quotation mark/],
    [`${PLAIN}${'x'.repeat(2 ** 20 + 1)}`, /row 6.*characters in a row/],
    ['time,n\n', /header and no rows/],
    ['', /empty/],
    ['a,b\n1,2\n', /--column time=HEADER/],
  ])('a fault is named by row and column (%#)', (content, message) =>
    expect(readOne('p.csv', content)).rejects.toThrow(message),
  );
});

describe('local time', () => {
  const denver = { timeZone: 'America/Denver' };

  it.each([false, true])('gives the repeated autumn hour two bins (descending: %s)', async (isDescending) => {
    const rows = ['00:00,1', '01:00,2', '01:00,3', '02:00,4'].map((row) => `2019-11-03 ${row}`);
    const { counts } = (
      await readOne('p.csv', ['time,n', ...(isDescending ? rows.reverse() : rows)].join('\n'), denver)
    ).recording;
    expect(Array.from(counts.starts, (start) => new Date(start).getUTCHours())).toEqual([6, 7, 8, 9]);
    expect(Array.from(counts.channels[0].values)).toEqual([1, 2, 3, 4]);
  });

  it('refuses a series that runs through the hour that spring skips', async () => {
    const content = ['time,n', ...[1, 2, 3].map((hour) => `2019-03-10 0${hour}:00,1`)].join('\n');
    await expect(readOne('p.csv', content, denver)).rejects.toMatchObject({ field: 'timeZone' });
  });

  it('gives daily bins the length of the local day', async () => {
    const { seizures, recording } = await readOne(
      'p.csv',
      'date,seizures\n2019-11-02,0\n2019-11-03,1\n2019-11-04,0\n',
      denver,
    );
    expect([recording, seizures]).toEqual([
      undefined,
      [{ onset: Date.UTC(2019, 10, 3, 6), offset: null, precision: 25 * HOUR }],
    ]);
  });
});

it('parts a table of several patients, and keeps --patient from joining them', async () => {
  const content = 'Patient,date,spikes\na,2021-01-01,1\nb,2021-01-01,2\na,2021-01-02,3\n';
  const drafts = await readFiles({ 'all.csv': content });
  expect(drafts.map(({ patientCode, recording }) => [patientCode, ...recording.counts.channels[0].values])).toEqual([
    ['a', 1, 3],
    ['b', 2],
  ]);
  await expect(readOne('all.csv', content, { patient: 'c' })).rejects.toMatchObject({ field: 'patient' });
});

it('passes over notes and settings in a folder, and says which columns it left out', async () => {
  const drafts = await readFiles({
    'notes.txt': 'Ask "Bob\nabout it',
    'config.json': '{"a": {"b": 1}}',
    'p.csv': 'date,n,remark\n2021-01-01,1,ok\n',
  });
  expect(drafts.map(codesOf)).toEqual([['UNREAD_COLUMNS']]);
});

it.each(['n', 'label', 'event', 'spikes,duration'])(
  'does not take the rows of "time,%s" for seizures',
  async (header) => {
    const rows = Array.from({ length: 12 }, (_, hour) => `2021-01-01 ${hour}:00,${header.replace(/\w+/g, hour % 2)}`);
    expect(await readOne('p.csv', [`time,${header}`, ...rows].join('\n'))).toMatchObject({
      source: 'counts',
      seizures: [],
    });
  },
);

it.each([
  ['0.125\t1.250\t3', [0.125, 1.25, 3]],
  ['0,125\t1.250\t1,250', [0.125, 1250, 1.25]],
  ['1,250\t0.5\t1,000,000', [1250, 0.5, 1e6]],
  ['1 250,5\t−2\t１', [1250.5, -2, 1]],
])('lets the numbers %j settle each other', async (cells, values) => {
  const { recording } = await readOne('p.tsv', `date\ta\tb\tc\n2021-01-01\t${cells}`);
  expect(recording.counts.channels.map((channel) => channel.values[0])).toEqual(values);
});

it('says when it assumes a code page, and takes another', async () => {
  const content = iconv.encode('date,спайки\n2021-01-01,1', 'windows-1251');
  expect(codesOf(await readOne('p.csv', content))).toEqual(['ASSUMED_ENCODING']);
  expect((await readOne('p.csv', content, { encoding: 'windows-1251' })).recording).toMatchObject({
    findings: [],
    channels: [{ name: 'спайки' }],
  });
});

it('takes an id that repeats for the patient, and leaves steady stamps where they are', async () => {
  const drafts = await readFiles({
    'all.csv': [
      'id,time,n',
      ...['a', 'b'].flatMap((id) => [10, 11].map((hour) => `${id},2021-01-01 ${hour}:02,1`)),
    ].join('\n'),
  });
  expect(drafts.map(({ patientCode, recording }) => `${patientCode} ${iso(recording.start)}`)).toEqual([
    'a 2021-01-01T10:02:00Z',
    'b 2021-01-01T10:02:00Z',
  ]);
});
