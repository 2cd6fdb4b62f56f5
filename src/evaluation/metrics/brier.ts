/** The mean squared error of probabilities (Brier 1950). */
export function brier(probabilities: ArrayLike<number>, outcomes: ArrayLike<number>): number | null {
  let sum = 0;
  for (let index = 0; index < outcomes.length; index++) sum += (probabilities[index] - outcomes[index]) ** 2;
  return outcomes.length === 0 ? null : sum / outcomes.length;
}

/** The share of a reference forecast's Brier score that is removed. */
export function brierSkill(
  probabilities: ArrayLike<number>,
  reference: ArrayLike<number>,
  outcomes: ArrayLike<number>,
): number | null {
  const [own, base] = [brier(probabilities, outcomes), brier(reference, outcomes)];
  return own === null || !base ? null : 1 - own / base;
}
