import { finiteOrNull, mean, median } from '../core/summaries.js';
import { holm, wilcoxon } from './statistics/wilcoxon.js';

/** A row a patient, a column a method. */
export type CellValues = readonly (readonly (number | null)[])[];

export interface ColumnSummary {
  readonly label: string;
  readonly median: number | null;
  readonly mean: number | null;
  readonly patientCount: number;
}

export interface PairedTest {
  readonly a: string;
  readonly b: string;
  readonly patientCount: number;
  readonly pValue: number | null;
  readonly adjustedPValue: number | null;
}

export function summariseColumns(labels: readonly string[], rows: CellValues): ColumnSummary[] {
  return labels.map((label, column) => {
    const values = rows.flatMap((row) => row[column] ?? []);
    return {
      label,
      median: finiteOrNull(median(values)),
      mean: finiteOrNull(mean(values)),
      patientCount: values.length,
    };
  });
}

/** Each pair of columns, over the patients who have a value in both. */
export function pairedTests(labels: readonly string[], rows: CellValues): PairedTest[] {
  const tests = labels.flatMap((a, first) =>
    labels.slice(first + 1).map((b, later) => {
      const differences = rows.flatMap((row) => {
        const [one, other] = [row[first], row[first + 1 + later]];
        return one === null || other === null ? [] : [one - other];
      });
      return { a, b, patientCount: differences.length, pValue: wilcoxon(differences) };
    }),
  );
  const adjusted = holm(tests.map((test) => test.pValue));
  return tests.map((test, index) => ({ ...test, adjustedPValue: adjusted[index] }));
}
