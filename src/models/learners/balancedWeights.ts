/** Sample weights that give both classes the same total, as scikit-learn's class_weight="balanced". */
export function balancedWeights(labels: ArrayLike<number>): Float64Array {
  const positives = Array.from(labels).filter(Boolean).length;
  return Float64Array.from(labels, (label) => labels.length / (2 * (label ? positives : labels.length - positives)));
}
