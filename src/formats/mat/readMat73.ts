import type { Dataset, Group, Reference } from 'h5wasm';
import { ProdromeError } from '../../core/errors.js';
import { badFile } from '../faults.js';
import { checkLimit } from '../limits.js';
import { type MatNumbers, type MatStruct, type MatValue, MAX_DEPTH, textsOf } from './MatValue.js';

const MAX_ITEMS = 20_000;

/** The variables of a version 7.3 file, which is HDF5 with each matrix's dimensions reversed. */
export async function readMat73(bytes: Buffer): Promise<MatStruct> {
  // This build sees only a file system in memory, so a link inside the file cannot lead to another file.
  const h5 = await import('h5wasm');
  const { FS, ...module } = await h5.ready;
  module.activate_throwing_error_handler();
  const spent = { bytes: 0, items: 0 };

  function readDataset(dataset: Dataset, depth: number): MatValue {
    const { shape, total_size: count, size } = dataset.metadata;
    if (!shape || shape.length > 2 || dataset.attrs.MATLAB_empty) return null;
    checkLimit('matBytes', (spent.bytes += shape.reduce((product, length) => product * length, size)));
    const { value } = dataset;
    if (typeof value === 'string') return value;
    if (Array.isArray(value)) {
      const itemOf = (item: unknown): MatValue =>
        item instanceof h5.Reference ? read(dataset.dereference(item as Reference), depth + 1) : String(item);
      return value.map(itemOf);
    }
    const isBig = value instanceof BigInt64Array || value instanceof BigUint64Array;
    const values = isBig
      ? Float64Array.from(value as BigInt64Array, Number)
      : ArrayBuffer.isView(value)
        ? (value as MatNumbers)
        : Float64Array.of(Number(value));
    const rows = shape.at(-1) ?? 1;
    const matrix = { rows, columns: rows === 0 ? 0 : count / rows, values };
    return dataset.attrs.MATLAB_class?.value === 'char' ? textsOf(matrix) : matrix;
  }

  function readGroup(group: Group, depth: number): MatStruct {
    const names = group.keys().filter((name) => !name.startsWith('#'));
    return new Map(names.map((name) => [name, read(group.get(name), depth + 1)]));
  }

  function read(item: unknown, depth: number): MatValue {
    if (depth > MAX_DEPTH || ++spent.items > MAX_ITEMS) return null;
    return item instanceof h5.Dataset
      ? readDataset(item, depth)
      : item instanceof h5.Group
        ? readGroup(item, depth)
        : null;
  }

  const name = 'clip.mat';
  let file: InstanceType<typeof h5.File> | undefined;
  try {
    FS.writeFile(name, bytes, { canOwn: true } as object);
    file = new h5.File(name, 'r');
    return readGroup(file, 0);
  } catch (error) {
    throw error instanceof ProdromeError ? error : badFile('this .mat file of version 7.3 is damaged.');
  } finally {
    file?.close();
    FS.unlink(name);
  }
}
