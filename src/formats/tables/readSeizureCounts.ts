import { checkLimit } from '../limits.js';
import { bareHeader } from './columnRoles.js';
import { type DecimalMark, parseNumber } from './readNumbers.js';
import type { Column } from './Table.js';

const YES_OR_NO = new Map(Object.entries({ true: 1, yes: 1, y: 1, x: 1, false: 0, no: 0, n: 0, none: 0 }));

function countOf(cell: string, mark: DecimalMark): number {
  return YES_OR_NO.get(cell.toLowerCase()) ?? parseNumber(cell, mark);
}

/** False for a column headed "Seizure" that holds their types or times. */
export function holdsSeizureCounts(column: Column): boolean {
  const sample = column.filled.slice(0, 200);
  return sample.filter((cell) => countOf(cell, 'comma') < 10_000).length >= sample.length / 2;
}

/** In a diary, such a column says how many seizures an entry stands for. */
export function isTally({ name }: Column): boolean {
  return /^(count|quantity|howmany)$/.test(bareHeader(name));
}

/** Whether a column such as "Seizure #" numbers the seizures 1, 2, 3: as counts, those would be six. */
export function numbersSeizures({ name, filled }: Column, patient: Column | undefined): boolean {
  if (!/^(seizure|sz)(n|number)?$/.test(bareHeader(name)) || /count|\(n\)/i.test(name)) return false;
  if (filled.length === 0 || !filled.every((cell) => /^0*[1-9]\d*$/.test(cell))) return false;
  if (/#|number/i.test(name)) return true;
  const distinct = new Set(filled.map((cell, row) => `${patient?.cells[row]} ${cell}`)).size;
  return distinct === filled.length && new Set(filled).size > 1;
}

/** The number of seizures in each row; NaN for a blank. */
export function readSeizureCounts(column: Column, mark: DecimalMark): Float64Array {
  let total = 0;
  return Float64Array.from(column.cells, (cell, row) => {
    if (cell === '') return NaN;
    const count = countOf(cell, mark);
    if (!Number.isInteger(count) || count < 0)
      throw column.fault(row, 'is no number of seizures, which is whole and not negative');
    if (count > 0) checkLimit('seizuresInBin', count, column.place(row));
    checkLimit('seizures', (total += count));
    return count;
  });
}
