import { FLOAT } from './Heap.js';

/** Where a tensor starts, and the bytes from one value to the next along each axis. */
export interface Strided {
  readonly at: number;
  readonly strides: readonly number[];
}

/** The last two axes of one tensor. */
export interface Plane {
  at: number;
  readonly stride: number;
  readonly step: number;
}

/** A row-major tensor seen with `rank` axes, repeating along those that it lacks or that have one value. */
export function broadcast(at: number, shape: readonly number[], rank = shape.length): Strided {
  const strides = new Array<number>(rank).fill(0);
  for (let back = 1, stride = FLOAT; back <= shape.length; stride *= shape[shape.length - back++]) {
    if (shape[shape.length - back] > 1) strides[rank - back] = stride;
  }
  return { at, strides };
}

/** Visits tensors in step, a plane at a time, having first joined the axes that all of them cross evenly. */
export function walk(
  shape: readonly number[],
  tensors: readonly Strided[],
  visit: (rows: number, columns: number, planes: readonly Plane[]) => void,
): void {
  if (shape.includes(0)) return;
  const axes: { size: number; strides: number[] }[] = [];
  shape.forEach((size, axis) => {
    if (size === 1) return;
    const [outer, strides] = [axes.at(-1), tensors.map((tensor) => tensor.strides[axis])];
    const joins = outer?.strides.every((stride, index) => stride === strides[index] * size);
    if (outer && joins) Object.assign(outer, { size: outer.size * size, strides });
    else axes.push({ size, strides });
  });
  const single = { size: 1, strides: tensors.map(() => 0) };
  const [columns, rows] = [axes.pop() ?? single, axes.pop() ?? single];
  const planes = tensors.map(({ at }, index) => ({ at, stride: rows.strides[index], step: columns.strides[index] }));
  const descend = (depth: number): void => {
    if (depth === axes.length) return visit(rows.size, columns.size, planes);
    const { size, strides } = axes[depth];
    for (let index = 0; index < size; index++) {
      descend(depth + 1);
      for (let one = 0; one < planes.length; one++) planes[one].at += strides[one];
    }
    for (let one = 0; one < planes.length; one++) planes[one].at -= size * strides[one];
  };
  descend(0);
}
