// A row is one channel's samples, as doubles.
import { Simd } from './Simd';

function calibrate<T>(to: usize, from: usize, count: usize, gain: f64, offset: f64): void {
  for (let i: usize = 0; i < count; i++) store<f64>(to + i * 8, <f64>load<T>(from + i * sizeof<T>()) * gain + offset);
}

export function calibrateInt16(to: usize, from: usize, count: usize, gain: f64, offset: f64): void {
  const gains = f64x2.splat(gain);
  const offsets = f64x2.splat(offset);
  for (const end = to + (count & ~3) * 8; to < end; to += 32, from += 8) {
    const four = v128.load16x4_s(from);
    const upper = v128.shuffle<f64>(four, four, 1, 1);
    v128.store(to, Simd.addProduct<f64>(offsets, f64x2.convert_low_i32x4_s(four), gains));
    v128.store(to, Simd.addProduct<f64>(offsets, f64x2.convert_low_i32x4_s(upper), gains), 16);
  }
  calibrate<i16>(to, from, count & 3, gain, offset);
}

export function calibrateInt32(to: usize, from: usize, count: usize, gain: f64, offset: f64): void {
  calibrate<i32>(to, from, count, gain, offset);
}

export function calibrateFloat32(to: usize, from: usize, count: usize, gain: f64, offset: f64): void {
  calibrate<f32>(to, from, count, gain, offset);
}

export function calibrateFloat64(to: usize, from: usize, count: usize, gain: f64, offset: f64): void {
  calibrate<f64>(to, from, count, gain, offset);
}

/** Summed about the first value, so that the mean of a constant row is exactly that constant. */
export function mean(row: usize, count: usize): f64 {
  const first = load<f64>(row);
  const firsts = f64x2.splat(first);
  const end = row + count * 8;
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (; row + 64 <= end; row += 64) {
    a = f64x2.add(a, f64x2.sub(v128.load(row), firsts));
    b = f64x2.add(b, f64x2.sub(v128.load(row, 16), firsts));
    c = f64x2.add(c, f64x2.sub(v128.load(row, 32), firsts));
    d = f64x2.add(d, f64x2.sub(v128.load(row, 48), firsts));
  }
  let sum = Simd.total<f64>(f64x2.add(f64x2.add(a, b), f64x2.add(c, d)));
  for (; row < end; row += 8) sum += load<f64>(row) - first;
  return first + sum / <f64>count;
}

export function dot(x: usize, y: usize, count: usize): f64 {
  const end = x + count * 8;
  let a = f64x2.splat(0);
  let b = a;
  for (; x + 32 <= end; x += 32, y += 32) {
    a = Simd.addProduct<f64>(a, v128.load(x), v128.load(y));
    b = Simd.addProduct<f64>(b, v128.load(x, 16), v128.load(y, 16));
  }
  let sum = Simd.total<f64>(f64x2.add(a, b));
  for (; x < end; x += 8, y += 8) sum += load<f64>(x) * load<f64>(y);
  return sum;
}

/** to = x + factor y. */
export function addScaled(to: usize, x: usize, y: usize, count: usize, factor: f64): void {
  const factors = f64x2.splat(factor);
  for (const end = to + (count & ~1) * 8; to < end; to += 16, x += 16, y += 16) {
    v128.store(to, Simd.addProduct<f64>(v128.load(x), v128.load(y), factors));
  }
  if (count & 1) store<f64>(to, load<f64>(x) + load<f64>(y) * factor);
}
