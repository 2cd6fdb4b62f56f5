import { i32, i64, list, struct, text, type Thrift, varint } from './thrift.js';

const MAGIC = Buffer.from('PAR1');
const ROWS_A_GROUP = 2 ** 17;
// Numbers of parquet.thrift.
const [FLOAT, DOUBLE, OPTIONAL, DATA_PAGE, PLAIN, RLE, UNCOMPRESSED] = [4, 5, 1, 0, 0, 3, 0].map(i32);

type Values = Float32Array | Float64Array;

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

/** Which rows have a value, as one run of ones or as packed bits, and those values. */
function split(values: Values): { levels: Uint8Array; present: Values } {
  if (!values.includes(NaN)) return { levels: Uint8Array.of(...varint(2 * values.length), 1), present: values };
  const [bits, present] = [new Uint8Array(Math.ceil(values.length / 8)), values.slice()];
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    bits[row >> 3] |= 1 << (row & 7);
    present[count++] = values[row];
  }
  const levels = Buffer.concat([Uint8Array.from(varint(2 * bits.length + 1)), bits]);
  return { levels, present: present.subarray(0, count) };
}

function pageOf(values: Values): Uint8Array[] {
  const { levels, present } = split(values);
  const size = i32(4 + levels.length + present.byteLength);
  const header = struct({
    1: DATA_PAGE,
    2: size,
    3: size,
    5: struct({ 1: i32(values.length), 2: PLAIN, 3: RLE, 4: RLE }),
  });
  return [
    Buffer.concat([Uint8Array.from(header.bytes), uint32(levels.length), levels]),
    new Uint8Array(present.buffer, present.byteOffset, present.byteLength),
  ];
}

/**
 * The parts of a Parquet file with one uncompressed column, NaN becoming NULL. The values are the file's own bytes,
 * so this is about ten times as fast as passing them through a DuckDB table.
 */
export function parquetOfColumn(name: string, values: Values): Uint8Array[] {
  const type = values instanceof Float32Array ? FLOAT : DOUBLE;
  const parts: Uint8Array[] = [MAGIC];
  const groups: Thrift[] = [];
  for (let first = 0, offset = MAGIC.length; first < values.length; first += ROWS_A_GROUP) {
    const some = values.subarray(first, first + ROWS_A_GROUP);
    const page = pageOf(some);
    const bytes = page.reduce((sum, part) => sum + part.length, 0);
    const [rows, size, start] = [some.length, bytes, offset].map(i64);
    const column = struct({
      1: type,
      2: list([PLAIN, RLE]),
      3: list([text(name)]),
      4: UNCOMPRESSED,
      5: rows,
      6: size,
      7: size,
      9: start,
    });
    groups.push(struct({ 1: list([struct({ 2: start, 3: column })]), 2: size, 3: rows }));
    parts.push(...page);
    offset += bytes;
  }
  const schema = list([struct({ 4: text('schema'), 5: i32(1) }), struct({ 1: type, 3: OPTIONAL, 4: text(name) })]);
  const footer = Uint8Array.from(struct({ 1: i32(1), 2: schema, 3: i64(values.length), 4: list(groups) }).bytes);
  return [...parts, Buffer.concat([footer, uint32(footer.length), MAGIC])];
}
