import type { Comparison, ComparisonRow } from '../comparison/compare.js';
import { type ExportTable, type Field, tableOfRows } from './ExportTable.js';

/** A row a patient and a column a method, without the summary rows that a printed table has. */
export function comparisonExport({ rows, plan }: Comparison): ExportTable {
  return tableOfRows(rows, [
    ['patient', 'text', ({ patient }) => patient.code],
    ...plan.labels.map((label, at): Field<ComparisonRow> => [label, 'number', ({ cells }) => cells[at].value]),
    ['simulated', 'boolean', ({ patient }) => patient.simulated],
  ]);
}
