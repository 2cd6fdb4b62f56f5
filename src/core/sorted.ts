/** How many of the ascending values are below `limit`. */
export function countBelow(values: ArrayLike<number>, limit: number): number {
  return partitionPoint(values.length, (index) => values[index] < limit);
}

/** How many of the ascending values are at or below `limit`. */
export function countAtOrBelow(values: ArrayLike<number>, limit: number): number {
  return partitionPoint(values.length, (index) => values[index] <= limit);
}

/** The first index at which `isBefore` turns false. */
export function partitionPoint(length: number, isBefore: (index: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
