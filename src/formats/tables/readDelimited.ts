import { CsvError, parse } from 'csv-parse/sync';
import { badFile } from '../faults.js';
import { checkLimit, LIMITS, pastLimit } from '../limits.js';
import { roleOfHeader } from './columnRoles.js';

const DELIMITERS = ['\t', ';', '|', ','];

/** The one that parts a header and most of the first lines; a comma last, as it may mark decimals. */
function delimiterOf(text: string): string {
  const head = text.slice(0, 2 ** 16).replace(/"[^"]*"/g, (cell) => cell.replace(/[\t;|,\n]/g, ' '));
  const lines = head.split('\n', 200).filter((line) => line.trim() !== '');
  const partsHeader = (delimiter: string): boolean =>
    lines.slice(0, 100).some((line) => line.includes(delimiter) && line.split(delimiter, 20).some(roleOfHeader));
  const likely = DELIMITERS.filter(partsHeader);
  const scores = DELIMITERS.map((delimiter) => {
    if (likely.length > 0 && !likely.includes(delimiter)) return 0;
    return lines.filter((line) => line.includes(delimiter)).length;
  });
  const best = Math.max(...scores);
  return best === 0 ? ',' : DELIMITERS[scores.findIndex((score) => score >= 0.8 * best)];
}

function checkLines(text: string): void {
  for (let from = 0, line = 1; from < text.length; line++) {
    const found = text.indexOf('\n', from);
    const end = found < 0 ? text.length : found;
    if (end - from > LIMITS.rowLength.most) checkLimit('rowLength', end - from, `row ${line}: `);
    if (line > LIMITS.rows.most) throw pastLimit('rows');
    from = end + 1;
  }
}

/** The cells of CSV or TSV text (RFC 4180), blank rows included. */
export function readDelimited(text: string, given?: string): { grid: string[][]; delimiter: string } {
  checkLines(text);
  if (text.includes('\0')) throw badFile('this is no text: it holds zero bytes.');
  const declared = /^"?sep=(.)"?\n/i.exec(text);
  const delimiter = given ?? declared?.[1] ?? delimiterOf(text);
  const body = declared ? text.slice(declared[0].length - 1) : text;
  // Four times as fast, and the same where nothing is quoted.
  if (!body.includes('"')) return { grid: body.split('\n').map((line) => line.split(delimiter)), delimiter };
  try {
    const loose = { relax_column_count: true, relax_quotes: true, ltrim: delimiter !== '\t' };
    const grid = parse(body, { delimiter, record_delimiter: '\n', max_record_size: LIMITS.rowLength.most, ...loose });
    return { grid, delimiter };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw badFile(`row ${Number(error.records) + 1}: a quotation mark is never closed, or is out of place.`);
  }
}
