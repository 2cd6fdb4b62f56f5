import { NotApplicable } from '../../../core/errors.js';
import { type Examples, filterExamples, positivesIn } from '../../../evaluation/examples.js';

/** Validation examples for each one that training may take. */
const VALIDATION_SHARE = 1 / 4;

export function ofClass(examples: Examples, label: 0 | 1): Examples {
  return filterExamples(examples, (_, index) => examples.labels[index] === label);
}

/** At most `count`, evenly spaced. */
export function spread(examples: Examples, count: number): Examples {
  const share = Math.floor(count) / examples.times.length;
  return filterExamples(examples, (_, index) => Math.floor((index + 0.5) * share) > Math.floor((index - 0.5) * share));
}

/** In time order. */
export function joinExamples(...parts: Examples[]): Examples {
  const all = parts.flatMap(({ times, labels }) => Array.from(times, (time, index) => [time, labels[index]]));
  all.sort(([a], [b]) => a - b);
  return { times: Float64Array.from(all, ([time]) => time), labels: Uint8Array.from(all, ([, label]) => label) };
}

/** At most half of `count` from each class. */
export function spreadClasses(examples: Examples, count: number): Examples {
  return joinExamples(spread(ofClass(examples, 0), count / 2), spread(ofClass(examples, 1), count / 2));
}

/** Enough to stop training by, at a small share of its cost. */
export function validationSample(examples: Examples, trainingCount: number): Examples {
  return spreadClasses(examples, Math.max(trainingCount * VALIDATION_SHARE, Math.min(trainingCount, 200)));
}

export function hasBothClasses(examples: Examples): boolean {
  return examples.labels.includes(0) && examples.labels.includes(1);
}

export function describeClasses(examples: Examples): string {
  const positives = positivesIn(examples);
  return `${positives} preictal and ${examples.times.length - positives} interictal`;
}

export function requireBothClasses(name: string, what: string, examples: Examples): Examples {
  if (hasBothClasses(examples)) return examples;
  throw new NotApplicable(
    `${name} needs ${what} before both preictal and interictal forecast times to learn from, and has ${describeClasses(examples)}.`,
  );
}
