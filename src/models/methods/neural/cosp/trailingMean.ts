import { countAtOrBelow } from '../../../../core/sorted.js';

/**
 * At each time, the mean of the values that ended in the `length` up to it, skipping missing ones. NaN unless the
 * last `spacing` has a value: old EEG alone gives no forecast.
 */
export function trailingMean(
  ends: Float64Array,
  values: Float64Array,
  times: Float64Array,
  { spacing, length }: { spacing: number; length: number },
): Float64Array {
  return times.map((time) => {
    const last = countAtOrBelow(ends, time) - 1;
    if (last < 0 || ends[last] <= time - spacing || Number.isNaN(values[last])) return NaN;
    // Summed afresh, as a running sum would round differently with each set of times.
    let [sum, count] = [0, 0];
    for (let index = last; index >= 0 && ends[index] > time - length; index--) {
      if (Number.isNaN(values[index])) continue;
      sum += values[index];
      count++;
    }
    return sum / count;
  });
}
