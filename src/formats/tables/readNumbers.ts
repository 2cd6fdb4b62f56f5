import { ambiguousFile, quoted } from '../faults.js';
import type { Column } from './Table.js';

export type DecimalMark = 'point' | 'comma';

const PLAIN = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = {
  point: /^[+-]?[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}(?:\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?$/,
};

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

/** The mark that a number shows, if any: 1,234 and 1.234 could have either. */
function markShownBy(cell: string): DecimalMark | 'either' | undefined {
  const text = tidy(cell).replace(/\s*%$/, '');
  if (!/[.,]/.test(text) || !looksLikeNumber(text)) return undefined;
  if (EITHER_WAY.test(text)) return 'either';
  return GROUPED.point.test(text) || !(GROUPED.comma.test(text) || text.includes(',')) ? 'point' : 'comma';
}

/** By the option, else by the numbers that show it. */
export function decimalMarkOf(columns: readonly Column[], given: DecimalMark | undefined): DecimalMark {
  if (given) return given;
  // A point parts thousands only where commas may mark decimals.
  const mayHaveCommas = ({ table, cells }: Column): boolean =>
    table.delimiter === ';' ||
    cells.some((cell) => cell.includes(',') && looksLikeNumber(cell.replace('%', '').trim()));
  if (!columns.some(mayHaveCommas)) return 'point';
  const seen: Partial<Record<DecimalMark | 'either', string>> = {};
  for (const column of columns) {
    column.cells.forEach((cell, row) => {
      const mark = markShownBy(cell);
      if (mark) seen[mark] ??= column.place(row) + quoted(cell);
    });
  }
  if (seen.either && Boolean(seen.point) === Boolean(seen.comma))
    throw ambiguousFile(
      `${seen.either} could hold decimals or thousands. Settle it with --decimal point or --decimal comma.`,
      'decimal',
    );
  return seen.comma ? 'comma' : 'point';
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
