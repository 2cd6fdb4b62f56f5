const POINTS = [0, 1, -1, 2, -2, 0.5, -0.5];

export interface WinogradMatrices {
  /** [size, size], [size, taps] and [outputs, size], where size = outputs + taps - 1. */
  readonly input: number[][];
  readonly filter: number[][];
  readonly output: number[][];
}

/** The coefficients, lowest first, of the product of (x - root). */
function polynomialWith(roots: readonly number[], length: number): number[] {
  const one = Array.from({ length }, (_, power) => Number(power === 0));
  return roots.reduce((terms, root) => terms.map((term, power) => (terms[power - 1] ?? 0) - root * term), one);
}

/**
 * F(outputs, taps) by Toom-Cook: y = output ((filter g) * (input d)), as Lavin 2016, equation 7. The last point of
 * interpolation is infinity.
 */
export function winogradMatrices(outputs: number, taps: number): WinogradMatrices {
  const size = outputs + taps - 1;
  const points = POINTS.slice(0, size - 1);
  const others = (point: number): number[] => points.filter((other) => other !== point);
  const powers = (length: number, scale: (point: number) => number): number[][] => [
    ...points.map((point) => Array.from({ length }, (_, power) => point ** power * scale(point))),
    Array.from({ length }, (_, power) => Number(power === length - 1)),
  ];
  const evaluated = powers(outputs, () => 1);
  return {
    input: [...points.map((point) => polynomialWith(others(point), size)), polynomialWith(points, size)],
    filter: powers(taps, (point) => others(point).reduce((scale, other) => scale / (point - other), 1)),
    output: evaluated[0].map((_, row) => evaluated.map((column) => column[row])),
  };
}
