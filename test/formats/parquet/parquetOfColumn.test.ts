import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parquetOfColumn } from '../../../src/formats/parquet/parquetOfColumn.js';
import { testApi } from '../../support/openApi.js';

test('DuckDB reads back the values, with NULL for NaN, in no row group, one or many', async () => {
  const { store } = await testApi();
  const long = new Float32Array(2_100_003).map((_, row) => row).fill(NaN, 131_000, 270_000);
  for (const [name, values] of Object.entries({
    none: new Float32Array(),
    few: Float64Array.of(0.1, NaN, -1e300),
    long,
  })) {
    writeFileSync(store.folder.resolve(name), Buffer.concat(parquetOfColumn('value', values)));
    const source = store.arrays.parquet([name]);
    const [read = new Float64Array()] = await store.arrays.columns(`SELECT value FROM ${source}`);
    const [[nulls]] = await store.arrays.columns(`SELECT (count(*) - count(value))::DOUBLE FROM ${source}`);
    expect([read.length, read.findIndex((value, row) => !Object.is(value, values[row]))]).toEqual([values.length, -1]);
    expect(nulls).toBe({ none: 0, few: 1, long: 139_000 }[name]);
  }
});
