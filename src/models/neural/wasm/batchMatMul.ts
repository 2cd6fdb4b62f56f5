import type { BatchMatMulAttrs } from '@tensorflow/tfjs-core';
import { FLOAT, roundUp } from './Heap.js';
import type { Replacement } from './Replacement.js';

/** The columns in a panel of a dense product. */
export const PANEL = 8;

/** Plain, transposed and batched products, all through one tile kernel. */
export const batchMatMul: Replacement<BatchMatMulAttrs> = (heap, { a, b }, { transposeA, transposeB }) => {
  const { copyStrided, packPanels, multiplyPacked } = heap.kernels;
  const [rows, depth] = transposeA ? a.shape.slice(-2).reverse() : a.shape.slice(-2);
  const [bDepth, columns] = transposeB ? b.shape.slice(-2).reverse() : b.shape.slice(-2);
  const batchShape = heap.tf.backend_util.assertAndGetBroadcastShape(a.shape.slice(0, -2), b.shape.slice(0, -2));
  const [count, aCount, bCount] = [
    heap.tf.util.sizeFromShape(batchShape),
    a.size / rows / depth,
    b.size / depth / columns,
  ];
  if (depth !== bDepth || [aCount, bCount].some((own) => own !== 1 && own !== count)) return null;

  const out = heap.allocate([...batchShape, rows, columns]);
  const [outAt, aAt, bAt] = [heap.at(out), heap.at(a), heap.at(b)];
  const [depthStride, columnStride] = transposeB ? [FLOAT, depth * FLOAT] : [columns * FLOAT, FLOAT];
  heap.borrow([depth * roundUp(columns, PANEL), transposeA ? rows * depth : 0], (panels, turned) => {
    for (let index = 0; index < count; index++) {
      const left = aAt + (index % aCount) * rows * depth * FLOAT;
      if (transposeA && index < aCount) copyStrided(rows, depth, turned, depth * FLOAT, left, FLOAT, rows * FLOAT);
      if (index < bCount) {
        packPanels(panels, bAt + index * depth * columns * FLOAT, depthStride, columnStride, depth, columns, PANEL);
      }
      const target = outAt + index * rows * columns * FLOAT;
      multiplyPacked(target, transposeA ? turned : left, depth * FLOAT, panels, rows, depth, columns, 0);
    }
  });
  return out;
};
