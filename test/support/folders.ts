import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, onTestFinished } from 'vitest';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));

export function makeFolder() {
  const path = mkdtempSync(join(tmpdir(), 'prodrome-test-'));
  return { path, remove: () => rmSync(path, { recursive: true, force: true, maxRetries: 3 }) };
}

/** An empty folder that goes when the running test ends. */
export function tempFolder() {
  const { path, remove } = makeFolder();
  onTestFinished(remove);
  return path;
}

/** A path in the reference material that is kept beside the checkout. */
export function sharedPath(...parts) {
  return join(PROJECT, '..', 'shared', ...parts);
}

export function describeWithShared(title, body) {
  if (existsSync(sharedPath('data'))) describe(title, body);
  else describe.skip(`${title} (skipped: ../shared/data is absent)`, body);
}
