import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { featureKinds } from '../../src/features/featureKinds.js';
import { featuresOfRecording } from '../../src/pipeline/features/featuresOfRecording.js';
import { openApi } from '../support/openApi.js';
import { eegDraft, testSignal } from './eeg.js';

const cases = JSON.parse(readFileSync(new URL('fixtures/expected.json', import.meta.url), 'utf8'));
const TOLERANCE = 1e-4;
/** A difference of logs is a relative error already. */
const isAbsolute = ({ kind }) => /correlation|coherence/.test(kind);
const isLog = ({ kind, params }) => kind === 'spectrogram' || params.scale === 'log';

let api;
beforeAll(async () => {
  api = await openApi();
  for (const rate of new Set(cases.map((one) => one.rate))) {
    await api.add(eegDraft(`at-${rate}`, rate, testSignal(rate, 140), { start: null }));
  }
});
afterAll(() => api.close());

test('every kind of EEG feature has reference values', () => {
  const kinds = featureKinds.all().filter(({ source }) => source === 'eeg');
  expect(new Set(cases.map(({ kind }) => kind))).toEqual(new Set(kinds.map(({ name }) => name)));
});

test.each(cases)('$kind at $rate Hz, $window s every $hop s, with $params, agrees with SciPy', async (one) => {
  const { rate, kind, window, hop, params, shape, step, values } = one;
  const [table] = await api.inStep(`at-${rate}`, async (context) =>
    featuresOfRecording(context, (await context.facts()).recordings[0], [
      { kind, window: window * 1000, hop: hop * 1000, params },
    ]),
  );
  expect([table.rowCount, table.columnCount]).toEqual(shape);
  expect(new Set(table.columns.map(({ name }) => name)).size).toBe(table.columnCount);
  const errors = values.map((expected, at) => {
    const error = Math.abs(table.values[at * step] - expected);
    return isAbsolute(one) ? error : isLog(one) ? error * Math.LN10 : error && error / Math.abs(expected);
  });
  expect(Math.max(...errors)).toBeLessThan(TOLERANCE);
});
