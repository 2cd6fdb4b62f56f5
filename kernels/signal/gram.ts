import { mean } from './rows';
import { Simd } from './Simd';

/** The bytes of each row that are multiplied at a time, so that they stay in cache. */
const CHUNK = 2048;
/** A cache line longer, so that rows do not compete for the same cache sets. */
const PITCH = 2112;

export function gramScratchBytes(size: usize): usize {
  return size * PITCH;
}

/** Copies a chunk less its mean, padded with zeros to a whole vector. */
function centre<T>(to: usize, row: usize, count: usize, level: f64): void {
  const levels = f64x2.splat(level);
  const end = row + count * 8;
  for (; row + 32 <= end; row += 32, to += 4 * sizeof<T>()) {
    const low = f64x2.sub(v128.load(row), levels);
    const high = f64x2.sub(v128.load(row, 16), levels);
    if (sizeof<T>() == 4) v128.store(to, Simd.narrow(low, high));
    else Simd.storePoint(to, low, high);
  }
  for (; row < end; row += 8, to += sizeof<T>()) store<T>(to, <T>(load<f64>(row) - level));
  v128.store(to, f64x2.splat(0));
}

class Cells {
  @inline static add<T>(cell: usize, left: v128, right: v128): void {
    v128.store(cell, f64x2.add(v128.load(cell), f64x2(Simd.total<T>(left), Simd.total<T>(right))));
  }
}

/** Four rows against two: as many sums as the registers hold. */
function tile<T>(cell: usize, cellPitch: usize, a: usize, b: usize, bytes: usize): void {
  let s00 = f64x2.splat(0);
  let s01 = s00;
  let s10 = s00;
  let s11 = s00;
  let s20 = s00;
  let s21 = s00;
  let s30 = s00;
  let s31 = s00;
  for (const end = a + bytes; a < end; a += 16, b += 16) {
    const left = v128.load(b);
    const right = v128.load(b, PITCH);
    let value = v128.load(a);
    s00 = Simd.addProduct<T>(s00, value, left);
    s01 = Simd.addProduct<T>(s01, value, right);
    value = v128.load(a, PITCH);
    s10 = Simd.addProduct<T>(s10, value, left);
    s11 = Simd.addProduct<T>(s11, value, right);
    value = v128.load(a, 2 * PITCH);
    s20 = Simd.addProduct<T>(s20, value, left);
    s21 = Simd.addProduct<T>(s21, value, right);
    value = v128.load(a, 3 * PITCH);
    s30 = Simd.addProduct<T>(s30, value, left);
    s31 = Simd.addProduct<T>(s31, value, right);
  }
  Cells.add<T>(cell, s00, s01);
  Cells.add<T>(cell + cellPitch, s10, s11);
  Cells.add<T>(cell + 2 * cellPitch, s20, s21);
  Cells.add<T>(cell + 3 * cellPitch, s30, s31);
}

/**
 * Writes the rows' means, then the lower triangle of their centred products as a square of doubles.
 * Both are as wide as `channels` rounded up to a multiple of four.
 */
function gram<T>(out: usize, rows: usize, stride: usize, channels: usize, count: usize, scratch: usize): void {
  const size = (channels + 3) & ~3;
  const square = out + size * 8;
  memory.fill(square, 0, size * size * 8);
  memory.fill(scratch + channels * PITCH, 0, (size - channels) * PITCH);
  for (let i: usize = 0; i < channels; i++) store<f64>(out + i * 8, mean(rows + i * stride, count));
  for (let first: usize = 0; first < count; first += CHUNK / sizeof<T>()) {
    const length = min<usize>(CHUNK / sizeof<T>(), count - first);
    for (let i: usize = 0; i < channels; i++) {
      centre<T>(scratch + i * PITCH, rows + i * stride + first * 8, length, load<f64>(out + i * 8));
    }
    for (let i: usize = 0; i < size; i += 4) {
      for (let j: usize = 0; j < i + 4; j += 2) {
        tile<T>(square + (i * size + j) * 8, size * 8, scratch + i * PITCH, scratch + j * PITCH, length * sizeof<T>());
      }
    }
  }
}

export function gram32(out: usize, rows: usize, stride: usize, channels: usize, count: usize, scratch: usize): void {
  gram<f32>(out, rows, stride, channels, count, scratch);
}

export function gram64(out: usize, rows: usize, stride: usize, channels: usize, count: usize, scratch: usize): void {
  gram<f64>(out, rows, stride, channels, count, scratch);
}
