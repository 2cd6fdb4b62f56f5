import { countsScene } from '../patients.js';

const hourly = () => countsScene({ days: 60, seizuresPerDay: 1, protocol: { preset: 'hourly' } });

export const cases = [{ spec: { method: 'hour-of-day' }, scene: hourly }];
