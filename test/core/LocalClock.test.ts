import { describe, expect, it } from 'vitest';
import { DAY, HOUR } from '../../src/core/duration.js';
import { LocalClock } from '../../src/core/LocalClock.js';

function midnights(zone, from, to) {
  return new LocalClock(zone)
    .grid(Date.parse(from), Date.parse(to), DAY)
    .map((time) => new Date(time).toISOString().slice(5, 16));
}

describe('a local clock', () => {
  it('gives a day of 25 hours in autumn and one of 23 in spring', () => {
    expect(midnights('America/Denver', '2019-11-03T00:00Z', '2019-11-05T00:00Z')).toEqual([
      '11-03T06:00',
      '11-04T07:00',
    ]);
    expect(midnights('Europe/Rome', '2021-03-27T12:00Z', '2021-03-29T12:00Z')).toEqual(['03-27T23:00', '03-28T22:00']);
  });

  it('starts a day whose midnight was skipped at its first instant', () => {
    expect(midnights('America/Sao_Paulo', '2018-11-03T12:00Z', '2018-11-05T12:00Z')).toEqual([
      '11-04T03:00',
      '11-05T02:00',
    ]);
  });

  it('shows the repeated hour twice', () => {
    const clock = new LocalClock('America/Denver');
    const start = Date.parse('2019-11-03T06:00Z');
    expect([0, 1, 2, 3].map((hours) => clock.hourOfDay(start + hours * HOUR))).toEqual([0, 1, 1, 2]);
  });

  it('keeps steps under a day on multiples since the epoch, whatever the zone', () => {
    expect(new LocalClock('Asia/Kolkata').floor(Date.parse('2020-01-01T10:45Z'), HOUR)).toBe(
      Date.parse('2020-01-01T10:00Z'),
    );
  });
});
