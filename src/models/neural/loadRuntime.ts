import { readSettings } from '../../core/settings.js';
import type { BackendChoice, Runtime } from './Runtime.js';

// TensorFlow.js has one engine a process, so what has been started in it is remembered a process too.
const opened = new Map<BackendChoice, Promise<Runtime>>();

/** TensorFlow.js, loaded at first use, with the chosen backend active. */
export async function loadRuntime(choice = readSettings().PRODROME_NEURAL_BACKEND): Promise<Runtime> {
  const { ENGINE_NAMES, openRuntime } = await import('./backends/openRuntime.js');
  const opening = opened.get(choice) ?? openRuntime(choice);
  opened.set(choice, opening);
  const runtime = await opening;
  const name = ENGINE_NAMES[runtime.backend];
  if (runtime.tf.getBackend() !== name) await runtime.tf.setBackend(name);
  return runtime;
}

/** For a model card. */
export async function backendNote(): Promise<string> {
  const { backend, reason } = await loadRuntime();
  return `Trained on the ${backend} backend of TensorFlow.js: ${reason}.`;
}
