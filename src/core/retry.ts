import { setTimeout as sleep } from 'node:timers/promises';

const LONGEST_PAUSE = 250;

/** Tries again, less and less often, while the failure is a passing one and `patience` milliseconds have not run out. */
export async function retry<T>(
  attempt: () => Promise<T> | T,
  isPassing: (error: unknown) => boolean,
  patience: number,
): Promise<T> {
  const deadline = Date.now() + patience;
  for (let pause = 1; ; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
    try {
      return await attempt();
    } catch (error) {
      if (!isPassing(error) || Date.now() >= deadline) throw error;
    }
    await sleep(pause);
  }
}
