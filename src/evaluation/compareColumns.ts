import { finiteOrNull, mean, median } from '../core/summaries.js';
import { holm, wilcoxon } from './statistics/wilcoxon.js';

/** A row a patient, a column a method. */
export interface Cells {
  readonly labels: readonly string[];
  readonly rows: readonly (readonly (number | null)[])[];
  /** 1 where higher is better, else -1. */
  readonly direction: number;
  /** The column that gains are measured from. */
  readonly reference: number;
}

export interface Spread {
  readonly mean: number | null;
  readonly standardError: number | null;
}

export interface ColumnSummary extends Spread {
  readonly label: string;
  readonly median: number | null;
  readonly patientCount: number;
  readonly wins: number;
  readonly meanGain: number | null;
  readonly medianGain: number | null;
}

export interface PairedTest {
  readonly a: string;
  readonly b: string;
  readonly patientCount: number;
  readonly aWins: number;
  readonly bWins: number;
  readonly medianDifference: number | null;
  readonly pValue: number | null;
  readonly aBetterPValue: number | null;
  readonly bBetterPValue: number | null;
  readonly adjustedPValue: number | null;
}

/** Differences below this come from rounding. */
const TIE = 1e-12;

export function spreadOf(values: readonly number[]): Spread {
  const centre = mean(values);
  const squares = values.reduce((sum, value) => sum + (value - centre) ** 2, 0);
  const standardError = values.length < 2 ? null : Math.sqrt(squares / (values.length - 1) / values.length);
  return { mean: finiteOrNull(centre), standardError };
}

/** Acharya 2025, Figure 5d, signed so that a gain is always for the better. */
export function relativeGain(value: number | null, reference: number | null, direction: number): number | null {
  if (value === null || !reference) return null;
  return value === reference ? 0 : (direction * (value - reference)) / Math.abs(reference);
}

function beatsAll(row: Cells['rows'][number], column: number, direction: number): boolean {
  const [own, rivals] = [row[column], row.filter((_, at) => at !== column).filter((value) => value !== null)];
  return own !== null && rivals.length > 0 && rivals.every((rival) => direction * (own - rival) > TIE);
}

export function summariseColumns({ labels, rows, direction, reference }: Cells): ColumnSummary[] {
  return labels.map((label, column) => {
    const values = rows.flatMap((row) => row[column] ?? []);
    const gains = rows.flatMap((row) => relativeGain(row[column], row[reference], direction) ?? []);
    return {
      label,
      median: finiteOrNull(median(values)),
      ...spreadOf(values),
      patientCount: values.length,
      wins: rows.filter((row) => beatsAll(row, column, direction)).length,
      meanGain: finiteOrNull(mean(gains)),
      medianGain: finiteOrNull(median(gains)),
    };
  });
}

/** Each pair of columns, over the patients who have a value in both. */
export function pairedTests({ labels, rows, direction }: Cells): PairedTest[] {
  const tests = labels.flatMap((a, first) =>
    labels.slice(first + 1).map((b, later) => {
      const differences = rows
        .map((row) => (row[first] ?? NaN) - (row[first + 1 + later] ?? NaN))
        .filter((difference) => !Number.isNaN(difference));
      const leads = differences.map((difference) => direction * difference);
      const test = wilcoxon(leads);
      return {
        a,
        b,
        patientCount: differences.length,
        aWins: leads.filter((lead) => lead > TIE).length,
        bWins: leads.filter((lead) => lead < -TIE).length,
        medianDifference: finiteOrNull(median(differences)),
        pValue: test?.twoSided ?? null,
        aBetterPValue: test?.greater ?? null,
        bBetterPValue: test?.less ?? null,
      };
    }),
  );
  const adjusted = holm(tests.map((test) => test.pValue));
  return tests.map((test, index) => ({ ...test, adjustedPValue: adjusted[index] }));
}
