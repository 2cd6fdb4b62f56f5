import { NotApplicable } from '../../../../core/errors.js';
import { countAtOrBelow } from '../../../../core/sorted.js';
import type { Examples } from '../../../../evaluation/examples.js';

export const MOST_FOLDS = 3;

/** The instants that part the examples into stretches with about as many preictal periods each, midway between two. */
export function foldCuts({ times, labels }: Examples): number[] {
  const gaps: number[] = [];
  for (let index = 0, last = -1; index < times.length; index++) {
    if (!labels[index]) continue;
    if (last >= 0 && index > last + 1) gaps.push(times[Math.ceil((last + index) / 2)]);
    last = index;
  }
  const folds = Math.min(MOST_FOLDS, gaps.length + 1);
  if (folds < 2) {
    throw new NotApplicable(
      'A stage after payne-cnn needs usable EEG before at least 2 training seizures, besides those of validation, to learn from out-of-sample outputs.',
    );
  }
  return Array.from({ length: folds - 1 }, (_, cut) => gaps[Math.round(((cut + 1) * (gaps.length + 1)) / folds) - 1]);
}

export function foldOf(cuts: readonly number[], time: number): number {
  return countAtOrBelow(cuts, time);
}
