export interface ConfidenceInterval {
  readonly low: number;
  readonly high: number;
}

const Z_95 = 1.959963984540054;

/**
 * The 95% interval of a ROC AUC (Hanley and McNeil 1982, equations 1 and 2). It takes forecasts to be independent, so
 * it is too narrow where windows overlap.
 */
export function hanleyMcNeil(auc: number, positives: number, negatives: number): ConfidenceInterval {
  const [twoPositives, twoNegatives] = [auc / (2 - auc), (2 * auc ** 2) / (1 + auc)];
  const spread =
    auc * (1 - auc) + (positives - 1) * (twoPositives - auc ** 2) + (negatives - 1) * (twoNegatives - auc ** 2);
  const margin = Z_95 * Math.sqrt(Math.max(0, spread) / (positives * negatives));
  return { low: Math.max(0, auc - margin), high: Math.min(1, auc + margin) };
}
