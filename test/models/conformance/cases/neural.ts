import { DAY, HOUR, MINUTE } from '../../../../src/core/duration.js';
import { eegScene } from '../patients.js';

const brief = { epochs: 2, maxExamples: 48 };
const cnn = { ...brief, filters: [2, 4], units: 4 };
const lstm = { ...brief, units: 4 };
const thin = { channels: 2, sampleRate: 32, frequency: 8 };

const minutes = () => eegScene({ ...thin, hours: 7 });

/** A minute of EEG in each `period` keeps a long record small. */
const sparse = (days, period, seizureEvery) => () =>
  eegScene({
    ...thin,
    hours: days * 24,
    seizureEvery,
    duty: { recorded: MINUTE, period },
    change: { kind: 'power', lead: period, strength: 1 },
    protocol: { preset: 'hourly', step: `${period / HOUR}h`, window: `${period / HOUR}h` },
  });

export const cases = [
  { spec: { method: 'cosp', params: { ...brief, filters: [4, 4, 4, 4], units: 8, limeSamples: 20 } }, scene: minutes },
  { spec: { method: 'payne-cnn', params: cnn }, scene: minutes },
  { spec: { method: 'payne-lstm-short', params: { ...lstm, cnn } }, scene: minutes },
  { spec: { method: 'payne-lstm-medium', params: { ...lstm, cnn } }, scene: sparse(6, HOUR, 7 * HOUR) },
  { spec: { method: 'payne-lstm-long', params: { ...lstm, cnn } }, scene: sparse(110, 12 * HOUR, 2.3 * DAY) },
  { spec: { method: 'payne-time-of-day', params: brief } },
  { spec: { method: 'payne-combination', params: { ...brief, cnn, short: lstm } }, scene: minutes },
  {
    spec: { method: 'spectrogram-cnn', params: { ...brief, filters: [4, 4, 4], units: 8, timeOfDay: true } },
    scene: minutes,
  },
  { spec: { method: 'spectrogram-transformer', params: { ...brief, width: 4, window: '10s' } }, scene: minutes },
];
