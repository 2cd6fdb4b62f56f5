import type * as tfjs from '@tensorflow/tfjs-core';
import type { Settings } from '../../core/settings.js';
import type { Heap } from './wasm/Heap.js';

export type TensorFlow = typeof tfjs;
export type BackendChoice = Settings['PRODROME_NEURAL_BACKEND'];

export interface Runtime {
  readonly tf: TensorFlow;
  readonly backend: Exclude<BackendChoice, 'auto'>;
  /** Why this backend, as a clause. */
  readonly reason: string;
  /** Present on WASM, where fused layers work on it. */
  readonly heap: Heap | null;
}
