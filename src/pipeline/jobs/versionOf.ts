import { digest } from '../../core/digest.js';
import { ProdromeError } from '../../core/errors.js';
import { steps } from '../registry.js';
import type { Task } from '../Task.js';

/** A digest of the version of the code that this process would compute a task with; null where it has none. */
export function versionOf({ step, spec }: Pick<Task, 'step' | 'spec'>): string | null {
  try {
    return digest([steps.get(step).version(spec)]);
  } catch (error) {
    // A step that is not registered, or a method of a plugin that is not loaded.
    if (error instanceof ProdromeError) return null;
    throw error;
  }
}
