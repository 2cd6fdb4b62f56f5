import { createHash } from 'node:crypto';
import { ambiguousFile, badFile, quoted } from '../faults.js';
import { checkLimit } from '../limits.js';
import type { ReadOptions } from '../Source.js';
import { decodeText, readWhole } from '../text/decodeText.js';
import { bareHeader, roleOfHeader } from './columnRoles.js';
import { looksLikeDate } from './parseWallTime.js';
import { readDelimited } from './readDelimited.js';
import { readJsonGrid } from './readJsonGrid.js';
import { looksLikeNumber } from './readNumbers.js';
import { readWorkbook } from './readWorkbook.js';
import type { Table } from './Table.js';

/** Without the invisible characters, the `="007"` wrapping and the apostrophe that spreadsheets need or leave. */
function clean(cell: string): string {
  if (/^[\w.:+-]*$/.test(cell)) return cell;
  return cell
    .replace(/[\u200b-\u200f\ufeff]/g, '')
    .replace(/[\p{Cc}\p{Zs}]+/gu, ' ')
    .trim()
    .replace(/^="(.*)"$|^'(?=[=+@-])/, '$1')
    .normalize();
}

/** Of the rows above the first dated one, that which names most columns; a title or a "Patient: 7" line names fewer. */
function headerIndex(rows: readonly string[][], mapped: readonly string[]): number {
  const top = rows.slice(0, 100);
  const widest = Math.max(...top.map((cells) => cells.filter(Boolean).length));
  const scores = top.map((cells) => {
    const names = cells.filter((cell) => cell !== '' && !looksLikeNumber(cell));
    if (names.length === 0 || names.some(looksLikeDate)) return 0;
    const roles = names.map((name) => (mapped.includes(bareHeader(name)) ? 'time' : roleOfHeader(name)));
    const isWide = cells.filter(Boolean).length > widest / 2;
    const hasTime = roles.includes('time') || roles.includes('date');
    if (!roles.some(Boolean)) return isWide && names.length === cells.filter(Boolean).length ? 1 : 0;
    return 2 + 10_000 * Number(isWide) + 1000 * Number(hasTime) + roles.filter(Boolean).length;
  });
  const best = Math.max(...scores);
  return best === 0 ? -1 : scores.indexOf(best);
}

/** Null where no row can be a header. */
export function tableOfGrid(
  grid: readonly string[][],
  delimiter: string | null,
  mapped: readonly string[] = [],
): Table | null {
  const lines = grid
    .map((cells, index) => ({ cells: cells.map(clean), number: index + 1 }))
    .filter(({ cells }) => cells.some(Boolean));
  const at = headerIndex(
    lines.map(({ cells }) => cells),
    mapped.map(bareHeader),
  );
  if (at < 0) return null;
  const header = lines[at].cells.map((name, index) => (index === 0 ? name.replace(/^#\s*/, '') : name));
  checkLimit('channels', header.length, 'header: ');
  const isRepeat = (cells: string[]): boolean => lines[at].cells.every((name, index) => name === cells[index]);
  const isRemark = (cells: string[]): boolean => /^#(\s|$)/.test(cells[0]) || /^totals?:?$/i.test(cells[0]);
  const body = lines.slice(at + 1).filter(({ cells }) => !isRemark(cells) && !isRepeat(cells));
  for (const { cells, number } of body) {
    if (cells.length > header.length && cells.slice(header.length).some(Boolean)) {
      const hint = `A cell that holds ${quoted(delimiter ?? ',')} must be in quotation marks.`;
      throw badFile(`row ${number} has ${cells.length} cells, and the header ${header.length}. ${hint}`);
    }
    while (cells.length < header.length) cells.push('');
  }
  // pandas leaves the header of its index blank.
  if (header[0] === '' && body.length > 0 && looksLikeDate(body[0].cells[0])) header[0] = 'time';
  return { header, rows: body.map(({ cells }) => cells), rowNumbers: body.map(({ number }) => number), delimiter };
}

async function tableOfBytes(bytes: Buffer, { sheet, columns = {} }: ReadOptions): Promise<Table | null> {
  const mapped = Object.values(columns);
  if (bytes.toString('hex', 0, 4) === 'd0cf11e0')
    throw badFile('this is an old .xls workbook. Save it as .xlsx or CSV.');
  if (bytes.toString('hex', 0, 4) === '504b0304') {
    const tables = (await readWorkbook(bytes, sheet)).map(({ name, grid }) => ({
      name,
      table: tableOfGrid(grid, null, mapped),
    }));
    const filled = tables.filter(({ table }) => table?.rows.length);
    const known = filled.filter(({ table }) => table?.header.some(roleOfHeader));
    if (known.length <= 1) return (known[0] ?? filled[0] ?? tables[0])?.table ?? null;
    const names = known.map(({ name }) => quoted(name)).join(', ');
    throw ambiguousFile(`the sheets ${names} each hold a table. Choose one with --sheet.`, 'sheet');
  }
  const text = decodeText(bytes);
  if (/^\s*(\{|\[\s*[[{\]])/.test(text)) return tableOfGrid(readJsonGrid(text), null, mapped);
  const { grid, delimiter } = readDelimited(text);
  return tableOfGrid(grid, delimiter, mapped);
}

/** CSV, TSV, xlsx or JSON, told apart by content. The table is null where the file has no header. */
export async function readTable(
  path: string,
  options: ReadOptions,
): Promise<{ table: Table | null; contentKey: string }> {
  const bytes = await readWhole(path);
  if (bytes.length === 0) throw badFile('the file is empty.');
  const contentKey = createHash('sha256')
    .update(bytes)
    .update(options.sheet ?? '')
    .digest('hex');
  return { table: await tableOfBytes(bytes, options), contentKey };
}
