import type { Contribution } from '../../Method.js';
import type { Forecaster } from './Forecaster.js';
import { FACTORS } from './Term.js';

function factorial(count: number): number {
  return count < 2 ? 1 : count * factorial(count - 1);
}

/**
 * Splits one forecast's log odds among the factors by their Shapley values; a factor that is left out has its terms
 * at their training means. With the baseline, which leaves all out, they add up to the forecast exactly.
 */
export function contributionsOf(forecaster: Forecaster, time: number, weights: Float64Array): Contribution[] {
  const { columnCount, values: row } = forecaster.inputsAt(Float64Array.of(time));
  const subsets = Array.from({ length: 2 ** FACTORS.length }, (_, bits) => bits);
  const holds = (subset: number, factor: number): boolean => (subset & (1 << factor)) !== 0;
  const factorOf = forecaster.design.terms.map(({ factor }) => FACTORS.indexOf(factor));
  const values = Float64Array.from(
    subsets.flatMap((subset) =>
      Array.from(row, (value, column) => (column === 0 || holds(subset, factorOf[column - 1]) ? value : 0)),
    ),
  );
  const logOdds = forecaster.logOdds(
    { rowCount: subsets.length, columnCount, values },
    subsets.map(() => weights),
  );
  const shapleyValue = (factor: number): number =>
    subsets
      .filter((subset) => !holds(subset, factor))
      .reduce((sum, subset) => {
        const size = FACTORS.filter((_, other) => holds(subset, other)).length;
        const orders = (factorial(size) * factorial(FACTORS.length - size - 1)) / factorial(FACTORS.length);
        return sum + orders * (logOdds[subset | (1 << factor)] - logOdds[subset]);
      }, 0);
  return [
    { factor: 'baseline', logOdds: logOdds[0] },
    ...FACTORS.map((factor, index) => ({ factor, logOdds: shapleyValue(index) })),
  ];
}
