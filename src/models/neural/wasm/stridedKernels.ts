import type { SliceAttrs, SumAttrs, Tensor, TileAttrs, TransposeAttrs } from '@tensorflow/tfjs-core';
import type { Heap } from './Heap.js';
import type { Replacement } from './Replacement.js';
import { broadcast, type Strided, walk } from './walk.js';

/** As kernels/neural numbers them. */
export const [ADD, MULTIPLY, SUBTRACT, DIVIDE] = [0, 1, 2, 3];

function combineInto(heap: Heap, operation: number, shape: readonly number[], tensors: readonly Strided[]): void {
  walk(shape, tensors, (rows, columns, [out, a, b]) =>
    heap.kernels.combine(operation, rows, columns, out.at, out.stride, a.at, a.stride, a.step, b.at, b.stride, b.step),
  );
}

function arithmetic(operation: number): Replacement {
  return (heap, { a, b }) => {
    const out = heap.allocate(heap.tf.backend_util.assertAndGetBroadcastShape(a.shape, b.shape));
    const tensors = [out, a, b].map((tensor) => broadcast(heap.at(tensor), tensor.shape, out.rank));
    combineInto(heap, operation, out.shape, tensors);
    return out;
  };
}

function reduction(averages: boolean): Replacement<SumAttrs> {
  return (heap, { x }, { axis, keepDims }) => {
    const axes = heap.tf.util.parseAxisParam(axis, x.shape);
    const kept = x.shape.map((size, index) => (axes.includes(index) ? 1 : size));
    const out = heap.zeros(keepDims ? kept : x.shape.filter((_, index) => !axes.includes(index)));
    const [at, { combine, sumRows }] = [heap.at(out), heap.kernels];
    walk(x.shape, [broadcast(at, kept), broadcast(heap.at(x), x.shape)], (rows, columns, [to, from]) => {
      if (to.step === 0) sumRows(rows, columns, to.at, to.stride, from.at, from.stride);
      else combine(ADD, rows, columns, to.at, to.stride, to.at, to.stride, to.step, from.at, from.stride, from.step);
    });
    if (averages) {
      const [sums, count] = [heap.view(out), x.size / out.size];
      for (let index = 0; index < sums.length; index++) sums[index] /= count;
    }
    return out;
  };
}

function gather(heap: Heap, source: Strided, shape: readonly number[], outShape = shape): Tensor {
  const out = heap.allocate(outShape);
  walk(shape, [broadcast(heap.at(out), shape), source], (rows, columns, [to, from]) =>
    heap.kernels.copyStrided(rows, columns, to.at, to.stride, from.at, from.stride, from.step),
  );
  return out;
}

const transpose: Replacement<TransposeAttrs> = (heap, { x }, { perm }) => {
  const { at, strides } = broadcast(heap.at(x), x.shape);
  const permuted = (values: readonly number[]): number[] => perm.map((axis) => values[axis]);
  return gather(heap, { at, strides: permuted(strides) }, permuted(x.shape));
};

const tile: Replacement<TileAttrs> = (heap, { x }, { reps }) => {
  const { at, strides } = broadcast(heap.at(x), x.shape);
  return gather(
    heap,
    { at, strides: strides.flatMap((stride) => [0, stride]) },
    x.shape.flatMap((size, axis) => [reps[axis], size]),
    x.shape.map((size, axis) => reps[axis] * size),
  );
};

const slice: Replacement<SliceAttrs> = (heap, { x }, attributes) => {
  const [begin, size] = heap.tf.slice_util.parseSliceParams(x, attributes.begin, attributes.size);
  heap.tf.slice_util.assertParamsValid(x, begin, size);
  const { at, strides } = broadcast(heap.at(x), x.shape);
  return gather(heap, { at: strides.reduce((sum, stride, axis) => sum + stride * begin[axis], at), strides }, size);
};

/** Every tensor kept for a gradient passes through here, and the backend's own kernel copies it. */
const share: Replacement<unknown> = (heap, { x: { dataId, shape, dtype } }) => {
  heap.backend.incRef(dataId);
  return { dataId, shape, dtype };
};

const cast: Replacement<{ dtype: string }> = (heap, inputs, { dtype }) =>
  dtype === 'float32' ? share(heap, inputs, null) : null;

/** Broadcasts, reductions and rearrangements. */
export const stridedKernels: Record<string, Replacement> = {
  Add: arithmetic(ADD),
  Multiply: arithmetic(MULTIPLY),
  Sub: arithmetic(SUBTRACT),
  RealDiv: arithmetic(DIVIDE),
  Sum: reduction(false),
  Mean: reduction(true),
  Transpose: transpose,
  Tile: tile,
  Slice: slice,
  Identity: share,
  Cast: cast,
};
