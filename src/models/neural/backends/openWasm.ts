import type { BackendWasm } from '@tensorflow/tfjs-backend-wasm';
import type { Tensor } from '@tensorflow/tfjs-core';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { ProdromeError } from '../../../core/errors.js';
import type { TensorFlow } from '../Runtime.js';
import { batchMatMul } from '../wasm/batchMatMul.js';
import { convolutionKernels } from '../wasm/convolutionKernels.js';
import { Heap, type Kernels } from '../wasm/Heap.js';
import { poolingKernels } from '../wasm/poolingKernels.js';
import type { Replacement } from '../wasm/Replacement.js';
import { stridedKernels } from '../wasm/stridedKernels.js';

function replaceKernel(heap: Heap, kernelName: string, replacement: Replacement): void {
  const { tf } = heap;
  const original = tf.getKernel(kernelName, 'wasm') as ReturnType<TensorFlow['getKernel']> | undefined;
  if (original) tf.unregisterKernel(kernelName, 'wasm');
  tf.registerKernel({
    kernelName,
    backendName: 'wasm',
    setupFunc: original?.setupFunc,
    kernelFunc(call) {
      const inputs = call.inputs as Record<string, Tensor>;
      const applies = Object.values(inputs).every(({ dtype, size }) => dtype === 'float32' && size > 0);
      const result = (applies ? replacement(heap, inputs, call.attrs as never) : null) ?? original?.kernelFunc(call);
      if (!result) throw new RangeError(`The WASM backend has no ${kernelName} for ${JSON.stringify(call.attrs)}.`);
      return result;
    },
  });
}

/** Emscripten adds handlers that rethrow, which would take over how the whole process fails. */
async function withoutNewHandlers<T>(work: () => Promise<T>): Promise<T> {
  const emitter: NodeJS.EventEmitter = process;
  const before = ['uncaughtException', 'unhandledRejection'].map((event) => [event, emitter.listeners(event)] as const);
  const result = await work();
  for (const [event, kept] of before) {
    for (const added of emitter.listeners(event).filter((listener) => !kept.includes(listener))) {
      emitter.removeListener(event, added as () => void);
    }
  }
  return result;
}

/** Starts the WASM backend, and gives it the kernels that it lacks or runs slowly. */
export async function openWasm(tf: TensorFlow): Promise<Heap> {
  createRequire(import.meta.url)('@tensorflow/tfjs-backend-wasm');
  if (!(await withoutNewHandlers(() => tf.setBackend('wasm')))) {
    throw new ProdromeError('UNAVAILABLE', 'The WASM backend of TensorFlow.js did not start.');
  }
  const backend = tf.backend() as BackendWasm;
  const { memory } = (backend.wasm as unknown as { asm: { memory: WebAssembly.Memory } }).asm;
  const binary = await readFile(new URL('../../../kernels/neural.wasm', import.meta.url));
  const { instance } = await WebAssembly.instantiate(binary, { env: { memory } });
  const heap = new Heap(tf, backend, instance.exports as Kernels, memory);
  const replacements = { ...stridedKernels, ...convolutionKernels, ...poolingKernels, BatchMatMul: batchMatMul };
  for (const [name, replacement] of Object.entries(replacements)) replaceKernel(heap, name, replacement);
  return heap;
}
