import { describe, expect, it } from 'vitest';
import { annotatedEdf, edfBytes, note, stamp } from '../support/edfBytes.js';
import { codesOf, iso, readOne, valuesOf } from '../support/readFiles.js';

const read = (fields, options) => readOne('p.edf', Buffer.isBuffer(fields) ? fields : edfBytes(fields), options);
const closeTo = (values) => values.map((value) => expect.closeTo(value, 9));

describe('the number of data records', () => {
  it('gives a clean file no finding', async () => {
    const draft = await read({ signals: [{}, { label: 'Fp2' }] });
    expect(await valuesOf(draft)).toEqual([
      closeTo([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]),
      closeTo([1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7]),
    ]);
    expect(draft).toMatchObject({ patientCode: 'p', recording: { findings: [] } });
    expect(draft.observed).toEqual([{ start: Date.UTC(2021, 2, 4, 13), end: Date.UTC(2021, 2, 4, 13, 0, 2) }]);
  });

  it.each([-1, 1, 99_999_999])('comes from the size where the header says %i', async (declared) => {
    const draft = await read({ records: 3, declared });
    expect(draft.recording.channels[0].sampleCount).toBe(12);
    expect(codesOf(draft)).toEqual(['RECORD_COUNT']);
  });

  it.each([false, true])('leaves out a partial last record (BDF: %s)', async (isBdf) => {
    const draft = await readOne(isBdf ? 'p.bdf' : 'p.edf', edfBytes({ records: 3, isBdf }).subarray(0, -1));
    expect((await valuesOf(draft))[0]).toHaveLength(8);
    expect(codesOf(draft)).toEqual(['RECORD_COUNT', 'PARTIAL_RECORD']);
  });

  it.each([
    [{ signalCount: 9999 }, 'LIMIT_EXCEEDED', /4,096 channels/],
    [{ signalCount: 500 }, 'BAD_FILE', /500 signals is cut short/],
    [{ records: 0, declared: 5, signals: [{ count: 99_999_999 }] }, 'BAD_FILE', /no whole data record/],
    [{ seconds: 0 }, 'BAD_FILE', /no duration/],
    [{ seconds: '1e-9' }, 'LIMIT_EXCEEDED', /samples a second/],
  ])('refuses the header %j', async (fields, code, message) => {
    await expect(read(fields)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });
});

describe('header text', () => {
  it('may have NUL padding, Latin-1, decimal commas and colons', async () => {
    const signals = [{ label: 'Fp1 é', unit: 'µV', min: '-0,5', max: '0,5' }];
    const draft = await read({ pad: '\0', date: '04:03:21', time: '13:00:05', seconds: '0,5', signals });
    expect(draft.recording.channels[0]).toMatchObject({ name: 'Fp1 é', unit: 'uV', sampleRate: 8, gain: 0.0005 });
    expect([iso(draft.recording.start), ...codesOf(draft)]).toEqual(['2021-03-04T13:00:05Z', 'LOOSE_HEADER']);
  });

  it('yields to the first bytes, in a .edf that is BDF', async () => {
    const limits = { min: -8388608, max: 8388607, digitalMin: -8388608, digitalMax: 8388607 };
    const draft = await read({
      isBdf: true,
      records: 1,
      signals: [{ ...limits, value: (row) => [-8388608, -1, 65536, 8388607][row] }],
    });
    expect(await valuesOf(draft)).toEqual([[-8388608, -1, 65536, 8388607]]);
    expect([draft.recording.format, ...codesOf(draft)]).toEqual(['bdf', 'WRONG_EXTENSION']);
  });

  it('keeps nothing of who the patient is', async () => {
    const draft = await read({
      patient: 'MRN4711 F 02-MAY-1951 Haagse_Harry',
      recording: 'Startdate 04-MAR-2021 EMG561 Dr_Who',
    });
    expect(JSON.stringify(draft)).not.toMatch(/MRN|1951|Haagse|EMG561|Who/);
    expect(draft.fingerprint).toBe((await read({})).fingerprint);
  });
});

describe('calibration', () => {
  it('applies a negative gain', async () => {
    const draft = await read({ records: 1, signals: [{ min: 100, max: -100 }] });
    expect(await valuesOf(draft)).toEqual([closeTo([0, -0.1, -0.2, -0.3])]);
  });

  it.each([{ min: 5, max: 5 }, { digitalMin: 0, digitalMax: 0 }, { max: '' }])(
    'leaves out only a channel with %j',
    async (limits) => {
      const draft = await read({ signals: [limits, { label: 'Fp2' }] });
      expect(draft.recording.channels).toMatchObject([
        { usable: false, unit: null },
        { usable: true, unit: 'uV' },
      ]);
      expect(codesOf(draft)).toEqual(['UNCALIBRATED_CHANNEL']);
    },
  );

  it.each([
    ['uV', 1],
    ['µV', 1],
    ['Âµv', 1],
    ['mV', 1e3],
    ['V', 1e6],
    ['nV', 1e-3],
  ])('turns %s into uV', async (unit, scale) => {
    const draft = await read({ signals: [{ unit, min: 0, max: 200 }] });
    expect(draft.recording.channels[0].unit).toBe('uV');
    expect((await valuesOf(draft))[0][1] / scale).toBeCloseTo(100.1, 9);
  });

  it.each(['', '?V', 'xx', '\x83\x01'])('leaves the unit %j unknown', async (unit) => {
    const draft = await read({ signals: [{ unit }] });
    expect(draft.recording.channels[0]).toMatchObject({ unit: null, gain: 0.1, role: 'EEG' });
    expect(codesOf(draft)).toContain('UNKNOWN_UNIT');
  });

  it('keeps each native rate', async () => {
    const draft = await read({ seconds: 1.000976, signals: [{ count: 400 }, { label: 'Fp2', count: 1 }] });
    expect(draft.recording.channels.map(({ sampleRate }) => sampleRate.toFixed(2))).toEqual(['399.61', '1.00']);
    expect((await valuesOf(draft)).map(({ length }) => length)).toEqual([800, 2]);
  });
});

describe('the start', () => {
  it.each([
    [{ date: '02.01.85' }, '1985-01-02T13:00:00Z'],
    [{ date: '31.12.84' }, '2084-12-31T13:00:00Z'],
    [{ date: '04.03.yy', recording: 'Startdate 04-MAR-2121 X X X' }, '2121-03-04T13:00:00Z'],
    [{ date: '04.03.75', recording: 'Startdate 04-MAR-1975 X X X' }, '1975-03-04T13:00:00Z'],
    [{ date: '00.00.00' }, null],
    [{ date: '30.02.21' }, null],
    [{ date: '01.01.85', recording: 'Startdate X X X X' }, null],
    [{ date: '01.01.85', time: '00.00.00' }, null],
  ])('of %j is %s', async (fields, start) => {
    expect(iso((await read(fields)).recording.start)).toBe(start);
  });

  it("is read in the patient's zone", async () => {
    expect(iso((await read({}, { timeZone: 'America/Denver' })).recording.start)).toBe('2021-03-04T20:00:00Z');
    const repeated = await read({ date: '07.11.21', time: '01.30.00' }, { timeZone: 'America/Denver' });
    expect([iso(repeated.recording.start), ...codesOf(repeated)]).toEqual(['2021-11-07T07:30:00Z', 'CLOCK_CHANGE']);
  });

  it('leaves a seizure its place in the recording when it is unknown', async () => {
    const draft = await read(annotatedEdf([[1, 'Seizure', 30]], { date: '00.00.00' }));
    expect(draft).toMatchObject({
      observed: [],
      seizures: [{ onset: null, secondsIntoRecording: 1, durationSeconds: 30 }],
    });
  });
});

describe('time keeping of data records', () => {
  const stamped = (reserved, onsets) =>
    read({ reserved, records: onsets.length, signals: [{}, { tals: onsets.map(stamp) }] });

  it('starts a segment at a gap of one sample, and not at less', async () => {
    const { recording } = await stamped('EDF+D', [0, 1.1, 2.1, 3.35, 60]);
    expect(recording.segments).toEqual([
      { onset: 0, duration: 3000 },
      { onset: 3350, duration: 1000 },
      { onset: 60_000, duration: 1000 },
    ]);
  });

  it('refuses discontinuous records that overlap, and reads continuous ones through', async () => {
    await expect(stamped('EDF+D', [0, 5, 3])).rejects.toThrow(/data record 3 starts before/);
    const draft = await stamped('EDF+C', [0, 5, 3]);
    expect([draft.recording.segments, codesOf(draft)]).toEqual([[{ onset: 0, duration: 3000 }], ['BAD_TIME_STAMPS']]);
  });

  it('keeps every annotation at its instant, after a sub-second start', async () => {
    const first = {
      tals: [stamp(0.25) + note(1, 'Augen zu ü\x14Seizure'), `+1.25\x14\x14+1.5\x14No zero before\x14\0`],
    };
    const { recording, seizures } = await read({
      reserved: 'EDF+C',
      signals: [{}, first, { tals: [note(2, 'Second channel', 3)] }],
    });
    expect(iso(recording.start)).toBe('2021-03-04T13:00:00.250Z');
    expect(recording.channels).toHaveLength(1);
    expect(recording.annotations.map(Object.values)).toEqual([
      [0.75, null, 'Augen zu ü'],
      [0.75, null, 'Seizure'],
      [1.75, 3, 'Second channel'],
      [1.25, null, 'No zero before'],
    ]);
    expect(seizures.map(({ onset }) => iso(onset))).toEqual(['2021-03-04T13:00:01Z']);
  });

  it('reads a file of annotations only, which observes nothing', async () => {
    const draft = await read(annotatedEdf([[600, 'sz', 40]], { signals: [], records: 1, seconds: 0 }));
    expect(draft).toMatchObject({ observed: [], recording: { channels: [], samples: undefined } });
    expect(draft.seizures.map(({ onset, offset }) => [iso(onset), iso(offset)])).toEqual([
      ['2021-03-04T13:10:00Z', '2021-03-04T13:10:40Z'],
    ]);
  });
});

it('lets no delays of under a sample add up in EDF+D', async () => {
  const tals = [0, 1.1, 2.2, 3.3, 4.4].map(stamp);
  const { recording } = await readOne('p.edf', edfBytes({ reserved: 'EDF+D', records: 5, signals: [{}, { tals }] }));
  expect(recording.segments).toEqual([
    { onset: 0, duration: 3000 },
    { onset: 3300, duration: 2000 },
  ]);
});
