import type { backend_util } from '@tensorflow/tfjs-core';
import type { Heap } from './Heap.js';

/** Tells the kernels the geometry of the convolution or pool that follows. */
export function setWindow(heap: Heap, info: backend_util.Conv2DInfo): void {
  heap.kernels.setWindow(
    ...[info.inHeight, info.inWidth, info.inChannels, info.outHeight, info.outWidth],
    ...[info.filterHeight, info.filterWidth, info.strideHeight, info.strideWidth, info.padInfo.top, info.padInfo.left],
  );
}
