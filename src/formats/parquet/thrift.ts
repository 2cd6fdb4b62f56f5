// As much of Thrift's compact protocol as Parquet's metadata needs.

export interface Thrift {
  readonly type: number;
  readonly bytes: readonly number[];
}

export function varint(value: number): number[] {
  return value < 128 ? [value] : [128 + (value % 128), ...varint(Math.floor(value / 128))];
}

/** Integers must not be negative. */
export const i32 = (value: number): Thrift => ({ type: 5, bytes: varint(2 * value) });
export const i64 = (value: number): Thrift => ({ type: 6, bytes: varint(2 * value) });

export function text(value: string): Thrift {
  const bytes = Buffer.from(value);
  return { type: 8, bytes: [...varint(bytes.length), ...bytes] };
}

const STRUCT = 12;

export function list(items: readonly Thrift[]): Thrift {
  const type = items.at(0)?.type ?? STRUCT;
  const header = items.length < 15 ? [(items.length << 4) | type] : [0xf0 | type, ...varint(items.length)];
  return { type: 9, bytes: [...header, ...items.flatMap(({ bytes }) => bytes)] };
}

/** Fields by number; no two in turn may be more than 15 apart. */
export function struct(fields: Readonly<Record<number, Thrift>>): Thrift {
  const numbers = Object.keys(fields).map(Number);
  const bytes = numbers.flatMap((id, at) => [
    ((id - (numbers[at - 1] ?? 0)) << 4) | fields[id].type,
    ...fields[id].bytes,
  ]);
  return { type: STRUCT, bytes: [...bytes, 0] };
}
