import type { MaxPoolAttrs, Tensor, Tensor4D } from '@tensorflow/tfjs-core';
import { FLOAT, type Heap } from './Heap.js';
import type { Replacement } from './Replacement.js';
import { setWindow } from './setWindow.js';

/** The output's shape, or null for a pool with padding or overlap. */
function prepare(heap: Heap, x: Tensor, { filterSize, strides, pad, dimRoundingMode }: MaxPoolAttrs): number[] | null {
  if (pad !== 'valid' || dimRoundingMode) return null;
  const info = heap.tf.backend_util.computePool2DInfo((x as Tensor4D).shape, filterSize, strides, 1, pad);
  if (info.strideHeight < info.filterHeight || info.strideWidth < info.filterWidth) return null;
  setWindow(heap, info);
  return info.outShape;
}

function eachImage(heap: Heap, kernel: (...images: number[]) => void, tensors: readonly Tensor[]): Tensor {
  const count = tensors[0].shape[0];
  for (let image = 0; image < count; image++) {
    kernel(...tensors.map((tensor) => heap.at(tensor) + image * (tensor.size / count) * FLOAT));
  }
  return tensors[0];
}

const maxPool: Replacement<MaxPoolAttrs> = (heap, { x }, attributes) => {
  const shape = prepare(heap, x, attributes);
  return shape && eachImage(heap, heap.kernels.maxPool, [heap.allocate(shape), x]);
};

const maxPoolGradient: Replacement<MaxPoolAttrs> = (heap, { dy, input, output }, attributes) =>
  prepare(heap, input, attributes) &&
  eachImage(heap, heap.kernels.maxPoolGradient, [heap.allocate(input.shape), input, output, dy]);

export const poolingKernels: Record<string, Replacement> = { MaxPool: maxPool, MaxPoolGrad: maxPoolGradient };
