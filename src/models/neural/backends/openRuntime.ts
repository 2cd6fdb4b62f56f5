import { createRequire } from 'node:module';
import { messageOf, ProdromeError } from '../../../core/errors.js';
import type { BackendChoice, Runtime, TensorFlow } from '../Runtime.js';
import { openWasm } from './openWasm.js';
import { selfTest } from './selfTest.js';

const NATIVE_PACKAGE = '@tensorflow/tfjs-node';
const require = createRequire(import.meta.url);

/** The names that TensorFlow.js knows the backends by. */
export const ENGINE_NAMES = { native: 'tensorflow', wasm: 'wasm', cpu: 'cpu' } as const;

/** Why the native backend cannot serve, or null once it is running. */
async function startNative(runtime: Runtime): Promise<string | null> {
  try {
    require.resolve(NATIVE_PACKAGE);
  } catch {
    return `${NATIVE_PACKAGE} is not installed`;
  }
  let fault = 'did not load';
  try {
    process.env.TF_CPP_MIN_LOG_LEVEL ??= '2';
    require(NATIVE_PACKAGE);
    if (!(await runtime.tf.setBackend(ENGINE_NAMES.native))) return `${NATIVE_PACKAGE} did not start`;
    fault = 'failed its self-test';
    selfTest(runtime);
    return null;
  } catch (error) {
    return `${NATIVE_PACKAGE} ${fault} (${messageOf(error).split('\n')[0]})`;
  }
}

/** Loads TensorFlow.js with the backend asked for. `auto` is native where that works, and otherwise WASM. */
export async function openRuntime(choice: BackendChoice): Promise<Runtime> {
  const tf = require('@tensorflow/tfjs-core') as TensorFlow;
  tf.enableProdMode();
  // The Node bundle of tfjs-core leaves out the gradients, and this package registers them.
  require('@tensorflow/tfjs-layers');
  let reason = `PRODROME_NEURAL_BACKEND is ${choice}`;
  if (choice === 'cpu') {
    require('@tensorflow/tfjs-backend-cpu');
    return { tf, backend: 'cpu', reason, heap: null };
  }
  if (choice !== 'wasm') {
    const native: Runtime = { tf, backend: 'native', reason: `${NATIVE_PACKAGE} passed its self-test`, heap: null };
    const fault = await startNative(native);
    if (fault === null) return native;
    if (choice === 'native') throw new ProdromeError('BAD_SETTING', `${reason}, but ${fault}.`);
    reason = fault;
  }
  return { tf, backend: 'wasm', reason, heap: await openWasm(tf) };
}
