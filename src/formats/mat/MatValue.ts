export type MatNumbers =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/** Column-major, as MATLAB keeps it. */
export interface MatMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly values: MatNumbers;
}

/** The part of MATLAB's types that clips use: a matrix, a text, a cell array, or one struct. Anything else is null. */
export type MatValue = MatMatrix | string | MatValue[] | MatStruct | null;
export type MatStruct = Map<string, MatValue>;

export const MAX_DEPTH = 8;

export function isMatrix(value: MatValue | undefined): value is MatMatrix {
  return typeof value === 'object' && value !== null && 'rows' in value;
}

/** A character matrix holds one text a row. */
export function textsOf({ rows, columns, values }: MatMatrix): string | string[] {
  const texts = Array.from({ length: Math.min(rows, 10_000) }, (_, row) =>
    Array.from({ length: Math.min(columns, 200) }, (_, column) => String.fromCharCode(values[column * rows + row]))
      .join('')
      .replace(/\p{Cc}/gu, '')
      .trim(),
  );
  return texts.length > 1 ? texts : (texts[0] ?? '');
}
