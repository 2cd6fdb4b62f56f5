import { LocalClock } from '../../core/LocalClock.js';
import type { ReadOptions, TableKind } from '../Source.js';
import { commonStep } from './binsOf.js';
import { bareHeader, type Columns, columnsOf } from './columnRoles.js';
import { isNumeric, numericTimes } from './numericTimes.js';
import { looksLikeDate } from './parseWallTime.js';
import { isNeuroPace } from './readNeuroPace.js';
import { holdsNumbers } from './readNumbers.js';
import { holdsSeizureCounts } from './readSeizureCounts.js';
import { dateOrderOf, holdsClocks, readTimes } from './readTimes.js';
import { type Column, columnOfRows, groupRows, type Table, takeRows } from './Table.js';

export type Layout = { readonly kind: TableKind | 'neuropace'; readonly columns: Columns };

function holdsTimes(column: Column): boolean {
  const sample = column.filled.slice(0, 20);
  const numbers = sample.filter(isNumeric);
  const read = numericTimes(numbers);
  const times = sample.filter((cell) => (isNumeric(cell) ? !Number.isNaN(read(cell).wall) : looksLikeDate(cell)));
  return times.length > sample.length / 2;
}

/** Headers can mislead: "Hour" may be a calendar column, "Seizure" may hold types, and a time column may have any name. */
function checkedByContent(columns: Columns, mapping: ReadOptions['columns'] = {}): Columns {
  let { time, date, seizures, type, patient, others } = columns;
  if (seizures && !mapping.seizures && !holdsSeizureCounts(seizures)) {
    if (!time && holdsTimes(seizures)) time = seizures;
    else type ??= seizures;
    seizures = undefined;
  }
  if (date && time && !mapping.time && !holdsTimes(time) && !holdsClocks(time))
    [time, others] = [undefined, [time, ...others]];
  if (date && time && !mapping.date && !holdsTimes(date)) date = undefined;
  if (!date && (!time || (!mapping.time && holdsClocks(time)))) {
    const isFirst = (column: Column): boolean => column === columns.all[0] && !patient;
    date = others.find(
      (column) => holdsTimes(column) && (isFirst(column) || ((time ?? !patient) && looksLikeDate(column.filled[0]))),
    );
  }
  // A column "id" names patients only where nothing else could.
  if (!time && !date) patient ??= others.find(({ name }) => /^(id|code)$/.test(bareHeader(name)));
  const implantedAt =
    columns.implantedAt ?? others.find((one) => /^implant(ed|ation)?$/.test(bareHeader(one.name)) && holdsTimes(one));
  return {
    ...columns,
    implantedAt,
    time,
    date,
    seizures,
    type,
    patient,
    others: others.filter((one) => one !== date && one !== patient),
  };
}

/** Whether one patient's rows mostly follow each other at one step. */
function isRegular(table: Table, { time, date, patient }: Columns, options: ReadOptions): boolean {
  const groups = [...groupRows(patient?.cells ?? table.rows.map(() => '')).values()];
  const rows = groups.reduce((most, group) => (group.length > most.length ? group : most)).slice(0, 20_000);
  const own = takeRows(table, rows);
  const reading = { clock: new LocalClock('UTC'), order: dateOrderOf([time, date], options.dateOrder), findings: [] };
  const times = readTimes(time && columnOfRows(time, own), date && columnOfRows(date, own), reading);
  return rows.length === 1 || commonStep(times).share >= 0.5;
}

function kindOf(table: Table, columns: Columns, options: ReadOptions): TableKind | null {
  const { time, date, patient, seizures, probability, implantedAt, entry, type, duration, others } = columns;
  const when = date ?? time;
  const isRowEach = patient !== undefined && new Set(patient.cells).size === patient.cells.length;
  if (!when) return patient ? 'patients' : null;
  if (isRowEach && (implantedAt || (!holdsTimes(when) && !(time && holdsTimes(time))))) return 'patients';
  const numeric = others.filter(holdsNumbers);
  if (
    probability &&
    (/prob/i.test(probability.name) || options.columns?.probability || (numeric.length === 0 && !seizures))
  )
    return 'forecasts';
  if (options.bin !== undefined) return 'counts';
  const isOfEvents =
    /onset|seizure|sz|event/.test(bareHeader(time?.name ?? '')) || (entry ?? type ?? duration) !== undefined;
  const hasZeros = seizures?.cells.some((cell) => /^(0([.,]0*)?|no|false)$/i.test(cell));
  if (seizures)
    return (hasZeros && !isOfEvents) || ((numeric.length > 0 || !isOfEvents) && isRegular(table, columns, options))
      ? 'counts'
      : 'diary';
  const measures = numeric.filter(
    ({ name }) => !/^(id|no|nr|n|number|severity|intensity|rating)$|dose/.test(bareHeader(name)),
  );
  if (isOfEvents || measures.length === 0) return 'diary';
  return columns.end && !isRegular(table, columns, options) ? 'diary' : 'counts';
}

/** What a table holds, and which column is which. Null where it has neither times nor patients. */
export function layoutOf(table: Table, options: ReadOptions): Layout | null {
  const named = columnsOf(table, options.columns);
  if (isNeuroPace(named)) return { kind: 'neuropace', columns: named };
  const columns = checkedByContent(named, options.columns);
  const kind = options.kind ?? kindOf(table, columns, options);
  if (kind === 'diary' && !columns.seizures) {
    const seizures = columns.others.find(({ name }) => /^(count|quantity|howmany)$/.test(bareHeader(name)));
    return { kind, columns: { ...columns, seizures } };
  }
  const needed = kind === 'patients' ? (columns.patient ?? options.patient) : (columns.time ?? columns.date);
  return kind && needed !== undefined ? { kind, columns } : null;
}
