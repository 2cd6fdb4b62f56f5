import { mean } from './rows';
import { Simd } from './Simd';

/** Writes the mean, then the sums of the second, third and fourth powers about it. */
export function centralSums(out: usize, row: usize, count: usize): void {
  const level = mean(row, count);
  const levels = f64x2.splat(level);
  let second = f64x2.splat(0);
  let third = second;
  let fourth = second;
  for (const end = row + count * 8; row < end; row += 16) {
    // An odd last value is paired with the mean, which adds nothing.
    const centred = f64x2.sub(row + 8 < end ? v128.load(row) : f64x2(load<f64>(row), level), levels);
    const square = f64x2.mul(centred, centred);
    second = f64x2.add(second, square);
    third = Simd.addProduct<f64>(third, square, centred);
    fourth = Simd.addProduct<f64>(fourth, square, square);
  }
  store<f64>(out, level);
  store<f64>(out, Simd.total<f64>(second), 8);
  store<f64>(out, Simd.total<f64>(third), 16);
  store<f64>(out, Simd.total<f64>(fourth), 24);
}

/** Writes the sums of the absolute and the squared first differences, of the squared second ones, and of changes of sign. */
export function differenceSums(out: usize, row: usize, count: usize): void {
  const zero = f64x2.splat(0);
  const opening = load<f64>(row, 8) - load<f64>(row);
  let length = f64x2(abs(opening), 0);
  let first = f64x2(opening * opening, 0);
  let second = zero;
  let crossings = i64x2((<i64>(load<f64>(row) < 0)) ^ (<i64>(load<f64>(row, 8) < 0)), 0);
  for (const end = row + (count - 2) * 8; row < end; row += 16) {
    const kept = row + 8 < end ? i64x2(-1, -1) : i64x2(-1, 0);
    const last = v128.load(row, 8);
    const now = v128.load(row, 16);
    const step = v128.and(f64x2.sub(now, last), kept);
    const bend = v128.and(f64x2.sub(step, f64x2.sub(last, v128.load(row))), kept);
    length = f64x2.add(length, f64x2.abs(step));
    first = Simd.addProduct<f64>(first, step, step);
    second = Simd.addProduct<f64>(second, bend, bend);
    crossings = i64x2.sub(crossings, v128.and(v128.xor(f64x2.lt(now, zero), f64x2.lt(last, zero)), kept));
  }
  store<f64>(out, Simd.total<f64>(length));
  store<f64>(out, Simd.total<f64>(first), 8);
  store<f64>(out, Simd.total<f64>(second), 16);
  store<f64>(out, <f64>(i64x2.extract_lane(crossings, 0) + i64x2.extract_lane(crossings, 1)), 24);
}
