import { ambiguousFile, quoted } from '../faults.js';
import type { Column } from './Table.js';

export type DecimalMark = 'point' | 'comma';

const PLAIN = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = { point: /^[+-]?\d{1,3}(?:,\d{2,3})*,\d{3}(?:\.\d*)?$/, comma: /^[+-]?\d{1,3}(?:\.\d{3})+(?:,\d*)?$/ };

function tidy(cell: string): string {
  return cell.replace(/^[−–]/, '-').replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, '');
}

/** NaN where it is no number. */
export function parseNumber(cell: string, mark: DecimalMark): number {
  if (cell.length > 64) return NaN;
  if (mark === 'point' && PLAIN.test(cell)) return Number(cell);
  const text = tidy(cell);
  const bare = GROUPED[mark].test(text) ? text.replaceAll(mark === 'point' ? ',' : '.', '') : text;
  const pointed = mark === 'comma' ? bare.replace(',', '.') : bare;
  return PLAIN.test(pointed) ? Number(pointed) : NaN;
}

export function looksLikeNumber(cell: string): boolean {
  return !Number.isNaN(parseNumber(cell, 'point')) || !Number.isNaN(parseNumber(cell, 'comma'));
}

/** Whether most of what a column holds is numbers; a stray word among them is then a fault, not a reason to drop it. */
export function holdsNumbers(column: Column): boolean {
  const sample = column.filled.slice(0, 200);
  return sample.length > 0 && sample.filter(looksLikeNumber).length >= sample.length / 2;
}

/** By the option, else by any number that shows it. 1,234 and 1.234 do not. */
export function decimalMarkOf(columns: readonly Column[], given: DecimalMark | undefined): DecimalMark {
  if (given) return given;
  let open: string | undefined;
  for (const column of columns) {
    const { delimiter } = column.table;
    for (const [row, cell] of column.cells.entries()) {
      const text = tidy(cell).replace(/\s*%$/, '');
      if (!/[.,]/.test(text) || !looksLikeNumber(text)) continue;
      if (GROUPED.point.test(text) !== GROUPED.comma.test(text) && !EITHER_WAY.test(text))
        return GROUPED.point.test(text) ? 'point' : 'comma';
      if (!EITHER_WAY.test(text)) return text.includes(',') ? 'comma' : 'point';
      // Only where semicolons part the cells may a point part thousands.
      if (text.includes(',') || delimiter === ';') open ??= column.place(row) + quoted(cell);
    }
  }
  if (open === undefined) return 'point';
  throw ambiguousFile(
    `${open} could hold decimals or thousands. Settle it with --decimal point or --decimal comma.`,
    'decimal',
  );
}

/** NaN for a blank. */
export function readNumbers(column: Column, mark: DecimalMark): Float64Array {
  return Float64Array.from(column.cells, (cell, row) => {
    if (cell === '') return NaN;
    const value = cell.endsWith('%') ? parseNumber(cell.slice(0, -1).trim(), mark) / 100 : parseNumber(cell, mark);
    if (!Number.isFinite(value)) throw column.fault(row, 'is no number');
    return value;
  });
}
