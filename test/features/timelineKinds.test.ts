import { afterAll, beforeAll, expect, test } from 'vitest';
import { DAY, HOUR } from '../../src/core/duration.js';
import { timelineUntil } from '../../src/core/Timeline.js';
import { resolveFeatureSpec } from '../../src/features/featureKinds.js';
import { computeOnTimeline } from '../../src/pipeline/features/computeOnTimeline.js';
import { openApi } from '../support/openApi.js';
import { rowsOf, START } from './eeg.js';

const hour = (count) => START + count * HOUR;
const bins = (value) => Float64Array.from({ length: 20 * 24 }, (_, bin) => value(bin));
const channel = (name, value) => ({ name, role: 'COUNT', values: bins(value) });

/** Twenty days from a Monday. The bins of "Tide" that end at 06:00 are its highest. */
const timeline = {
  timeZone: 'UTC',
  implantedAt: null,
  seizures: [{ onset: hour(10), offset: null, precision: HOUR }],
  observed: [{ start: hour(0), end: hour(480) }],
  counts: {
    starts: bins(hour),
    ends: bins((bin) => hour(bin + 1)),
    channels: [
      channel('Pattern A Channel 1', (bin) => (bin >= 24 && bin < 30 ? NaN : 1)),
      channel('Pattern B Channel 1', (bin) => bin),
      channel('Tide', (bin) => 10 + Math.cos((2 * Math.PI * (bin + 1 - 6)) / 24)),
    ],
  },
};

let api;
beforeAll(async () => (api = await openApi()));
afterAll(() => api.close());

async function rowEnding(end, request, known = timeline) {
  const spec = resolveFeatureSpec(request);
  const table = await computeOnTimeline(api.store, known, spec, [{ start: end - spec.window, end }]);
  return Object.fromEntries(table.columns.map(({ name }, column) => [name, rowsOf(table)[0][column]]));
}

test('counts add patterns A and B, and a day with hours missing is null unless that share is allowed', async () => {
  expect(await rowEnding(START + DAY, { kind: 'counts' })).toEqual({
    'Channel 1': 24 + 276,
    Tide: expect.closeTo(240, 9),
    'share observed': 1,
  });
  expect(await rowEnding(START + 2 * DAY, { kind: 'counts' })).toMatchObject({
    'Channel 1': NaN,
    'share observed': 0.75,
  });
  expect((await rowEnding(START + 2 * DAY, { kind: 'counts', params: { dropout: 0.25 } }))['Channel 1']).toBe(
    24 * 39.5,
  );
});

test('rhythms give the clock, trailing averages, and a seizure only once its bin has ended', async () => {
  expect((await rowEnding(hour(10), { kind: 'rhythms' }))['hours since seizure']).toBeNaN();
  expect(await rowEnding(hour(18), { kind: 'rhythms' })).toMatchObject({
    'Channel 1 mean 2h': 17.5,
    'seizures a day 1d': 24 / 18,
    'seizures a day 6h': 0,
    'hours since seizure': 7,
    'time of day sin': expect.closeTo(-1, 9),
    'time of half-day cos': expect.closeTo(-1, 9),
  });
});

test('the circadian phase is within half a bin of 0 at the peak, and the same without later data', async () => {
  const peak = hour(15 * 24 + 6);
  const row = await rowEnding(peak, { kind: 'rhythms' });
  expect(Math.abs(Math.atan2(row['Tide phase 1d sin'], row['Tide phase 1d cos']))).toBeLessThan(Math.PI / 24);
  expect(await rowEnding(peak, { kind: 'rhythms' }, timelineUntil(timeline, peak))).toEqual(row);
});
