/** Row-major. NaN marks a missing value. */
export interface Matrix {
  readonly rowCount: number;
  readonly columnCount: number;
  readonly values: Float32Array | Float64Array;
}

export function rowOf(matrix: Matrix, row: number): Float32Array | Float64Array {
  return matrix.values.subarray(row * matrix.columnCount, (row + 1) * matrix.columnCount);
}

function allocateLike(matrix: Matrix, length: number): Float32Array | Float64Array {
  return (matrix.values instanceof Float32Array ? new Float32Array(length) : new Float64Array(length)).fill(NaN);
}

/** An index of -1 gives a missing row. */
export function takeRows(matrix: Matrix, rows: ArrayLike<number>): Matrix {
  const { columnCount } = matrix;
  const values = allocateLike(matrix, rows.length * columnCount);
  for (let index = 0; index < rows.length; index++) {
    if (rows[index] >= 0) values.set(rowOf(matrix, rows[index]), index * columnCount);
  }
  return { rowCount: rows.length, columnCount, values };
}

/** An index of -1 gives a missing column. */
export function takeColumns(matrix: Matrix, columns: readonly number[]): Matrix {
  const values = allocateLike(matrix, matrix.rowCount * columns.length);
  for (let row = 0; row < matrix.rowCount; row++) {
    for (let index = 0; index < columns.length; index++) {
      if (columns[index] < 0) continue;
      values[row * columns.length + index] = matrix.values[row * matrix.columnCount + columns[index]];
    }
  }
  return { rowCount: matrix.rowCount, columnCount: columns.length, values };
}
