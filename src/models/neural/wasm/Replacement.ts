import type { Tensor, TensorInfo } from '@tensorflow/tfjs-core';
import type { Heap } from './Heap.js';

/** A faster kernel for float32 tensors that are not empty. It returns null to leave a case to the backend's own. */
export type Replacement<Attributes = never> = (
  heap: Heap,
  inputs: Record<string, Tensor>,
  attributes: Attributes,
) => TensorInfo | null;
