import { badFile, quoted } from '../faults.js';

/** Cells as text, whatever the file's format. Every row is as long as the header. */
export interface Table {
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** Each row's number in the file, as its user would count. */
  readonly rowNumbers: readonly number[];
  /** Null for a workbook or JSON. */
  readonly delimiter: string | null;
}

/** One column, with the means to say where a fault is. */
export class Column {
  readonly name: string;
  readonly cells: readonly string[];

  constructor(
    readonly table: Table,
    readonly index: number,
  ) {
    this.name = table.header[index];
    this.cells = table.rows.map((row) => (isMissing(row[index]) ? '' : row[index]));
  }

  get filled(): string[] {
    return this.cells.filter((cell) => cell !== '');
  }

  place(row: number): string {
    return `row ${this.table.rowNumbers[row]}, column ${quoted(this.name)}: `;
  }

  fault(row: number, cause: string): Error {
    return badFile(`${this.place(row)}${this.cells[row] === '' ? 'a blank' : quoted(this.cells[row])} ${cause}.`);
  }
}

function isMissing(cell: string): boolean {
  return cell.length <= 5 && /^(?:n\/?a|nan|nat|null|<na>|#n\/a|\\n|-+|[–—.])$/i.test(cell);
}

export function takeRows(table: Table, indexes: readonly number[]): Table {
  return { ...table, rows: indexes.map((at) => table.rows[at]), rowNumbers: indexes.map((at) => table.rowNumbers[at]) };
}

/** The indexes that share each key, in order of first appearance. */
export function groupRows<Key>(keys: readonly Key[]): Map<Key, number[]> {
  const groups = new Map<Key, number[]>();
  keys.forEach((key, row) => groups.get(key)?.push(row) ?? groups.set(key, [row]));
  return groups;
}

export function columnOfRows({ index }: Column, rows: Table): Column {
  return new Column(rows, index);
}
