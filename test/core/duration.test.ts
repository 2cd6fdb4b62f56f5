import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DAY, formatDuration, parseDuration } from '../../src/core/duration.js';

describe('a duration', () => {
  it.each([
    ['20s', 20_000],
    ['1h 30m', 5_400_000],
    ['0.5s', 500],
    ['250ms', 250],
    ['2w', 1_209_600_000],
    ['PT90M', 5_400_000],
    ['P1DT1S', 86_401_000],
    ['0', 0],
  ])('%s is %i ms', (text, length) => expect(parseDuration(text)).toBe(length));

  it.each(['', '10', '-5m', '5 minutes', 'P1M', 'PT-5M', '1e3s', '40000d'])(
    '"%s" is refused with an example',
    (text) => {
      expect(() => parseDuration(text)).toThrow(/not a duration.*20s/);
    },
  );

  it('reads back as it was written', () => {
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 400 * DAY }), (length) => parseDuration(formatDuration(length)) === length),
      { seed: 1 },
    );
  });
});
