import { DAY, HOUR, MINUTE, SECOND } from '../../core/duration.js';
import { parseWallTime, type WrittenTime } from './parseWallTime.js';

/** Days since an origin, by the day number of 1970-01-01; and the units of Unix time, in milliseconds. */
const DAY_ORIGINS = { spreadsheet: 25_569, matlab: 719_529 };
const UNIX_UNITS = [SECOND, 1, 1e-3, 1e-6];
const ROUND_STEPS = [HOUR, 30 * MINUTE, 15 * MINUTE, 10 * MINUTE, 5 * MINUTE, MINUTE, SECOND];
const [EARLIEST, LATEST] = [Date.UTC(1975, 0), Date.UTC(2100, 0)];

export function isNumeric(cell: string): boolean {
  return /^\d+(?:[.,]\d*)?(?:e\+?\d+)?$/i.test(cell);
}

/** Day numbers carry rounding error: 737181.541666667 is 13:00. This is the roundest step that all of them fit. */
function roundingOf(walls: readonly number[], cells: readonly string[]): number {
  const decimals = cells.reduce((most, cell) => {
    const [, fraction = '', exponent = '0'] = /(?:[.,](\d*))?(?:e\+?(\d+))?$/i.exec(cell) ?? [];
    return Math.max(most, fraction.length - Number(exponent));
  }, 0);
  const slack = Math.max(SECOND / 2, DAY / 10 ** decimals);
  const fits = (step: number): boolean =>
    walls.every((wall) => Math.abs(wall - Math.round(wall / step) * step) <= slack);
  return ROUND_STEPS.find(fits) ?? SECOND;
}

/** A function that reads the numbers of one column, on the scale that its middle value shows. */
export function numericTimes(cells: readonly string[]): (cell: string) => WrittenTime {
  const valueOf = (cell: string): number => Number(cell.replace(',', '.'));
  const middle = Float64Array.from(cells, valueOf).sort()[cells.length >> 1];
  const isPlausible = (wall: number): boolean => wall >= EARLIEST && wall < LATEST;

  const origin = Object.values(DAY_ORIGINS).find((day) => isPlausible((middle - day) * DAY));
  if (origin !== undefined) {
    const wallOf = (cell: string): number => (valueOf(cell) - origin) * DAY;
    const step = roundingOf(cells.map(wallOf), cells);
    const isDateOnly = cells.every((cell) => Number.isInteger(valueOf(cell)));
    return (cell) => ({
      wall: isPlausible(wallOf(cell)) ? Math.round(wallOf(cell) / step) * step : NaN,
      offset: null,
      isDateOnly,
    });
  }
  const compact = (cell: string): WrittenTime => parseWallTime(cell.replace(/^\d{8}(?=\d)/, '$&T'), 'ymd');
  // 202103041300 and 20210304130000 as Unix times would lie before 1977 or after 2600.
  if (/^(19|20)\d{6}(\d{4}|\d{6})?$/.test(String(middle))) return compact;
  const unit = UNIX_UNITS.find((each) => isPlausible(middle * each)) ?? NaN;
  return (cell) => {
    const wall = Math.round(valueOf(cell) * unit);
    return { wall: isPlausible(wall) ? wall : NaN, offset: 0, isDateOnly: false };
  };
}
