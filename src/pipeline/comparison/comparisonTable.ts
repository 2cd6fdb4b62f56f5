import { renderTable, type TableFormat, type TextTable } from '../../formats/tables/renderTable.js';
import type { Comparison } from './compare.js';

export function comparisonTable({ plan, metric, rows, columns }: Comparison): TextTable {
  return {
    caption: `${metric} under the ${plan.protocol.preset} protocol`,
    header: ['patient', ...plan.labels],
    body: rows.map(({ patient, cells }) => [
      patient.simulated ? `${patient.code} (simulated)` : patient.code,
      ...cells.map((cell) => cell.value),
    ]),
    footer: [
      ['median', ...columns.map((column) => column.median)],
      ['mean', ...columns.map((column) => column.mean)],
    ],
  };
}

export function renderComparison(comparison: Comparison, format: TableFormat): string {
  return renderTable(comparisonTable(comparison), format);
}
