import type { Examples } from '../../../evaluation/examples.js';

export interface ExampleFolds {
  readonly count: number;
  readonly foldOf: Uint8Array;
  /** False where there was one seizure only, and its examples had to be cut in two. */
  readonly keepsSeizuresWhole: boolean;
}

/** Folds that each hold whole seizures, and an equal run of the negatives. Positives over `gap` apart precede different seizures. */
export function exampleFolds({ times, labels }: Examples, gap: number, most: number): ExampleFolds {
  const totals = [0, 0];
  let [seizures, lastPositive] = [0, -Infinity];
  const places = Array.from(labels, (label, index) => {
    if (label && times[index] - lastPositive > gap) seizures++;
    if (label) lastPositive = times[index];
    return { rank: totals[label]++, seizure: seizures - 1 };
  });
  const count = Math.max(2, Math.min(most, seizures));
  const foldOf = Uint8Array.from(places, ({ rank, seizure }, index) =>
    Math.floor(labels[index] && seizures > 1 ? (count * seizure) / seizures : (count * rank) / totals[labels[index]]),
  );
  return { count, foldOf, keepsSeizuresWhole: seizures > 1 };
}
