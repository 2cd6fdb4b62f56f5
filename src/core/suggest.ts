import { distance } from 'fastest-levenshtein';
import { type ErrorCode, ProdromeError } from './errors.js';

/** A sentence naming the nearest known name, or all of them when none is near. */
export function suggest(given: string, known: readonly string[]): string {
  if (known.length === 0) return 'There are none to choose from.';
  const nearest = known
    .map((name) => ({ name, gap: distance(given.toLowerCase(), name.toLowerCase()) }))
    .reduce((best, next) => (next.gap < best.gap ? next : best));
  if (nearest.gap <= Math.max(2, given.length / 2)) return `Did you mean "${nearest.name}"?`;
  return `Choose from: ${known.slice(0, 40).join(', ')}.`;
}

export function unknownName(
  code: ErrorCode,
  what: string,
  given: string,
  known: readonly string[],
  field?: string,
): ProdromeError {
  return new ProdromeError(code, `Unknown ${what} "${given}". ${suggest(given, known)}`, field);
}
