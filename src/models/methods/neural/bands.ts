/** The bands of Lu 2025, figure 5, in Hz. */
const BANDS = [
  { name: 'delta', low: 0, high: 4 },
  { name: 'theta', low: 4, high: 8 },
  { name: 'alpha', low: 8, high: 12 },
  { name: 'beta', low: 12, high: 30 },
  { name: 'low gamma', low: 30, high: 100 },
  { name: 'high gamma', low: 100, high: Infinity },
];

/** The bins from `from` up to `to`. */
export interface BinRange {
  readonly name: string;
  readonly from: number;
  readonly to: number;
}

/** The bands that hold any of these ascending frequencies. */
export function bandsOf(frequencies: readonly number[]): BinRange[] {
  const below = (limit: number): number => frequencies.filter((frequency) => frequency < limit).length;
  return BANDS.map(({ name, low, high }) => ({ name, from: below(low), to: below(high) })).filter(
    ({ from, to }) => from < to,
  );
}
