// Kernels that start from 16-bit samples as they are stored, where no preprocessing comes between.
import { Simd } from './Simd';

/** The exact sum. */
function sumInt16(row: usize, count: usize): f64 {
  const end = row + count * 2;
  let total: i64 = 0;
  const ones = i16x8.splat(1);
  while (row + 64 <= end) {
    let a = i32x4.splat(0);
    let b = a;
    // In runs short enough not to overflow.
    for (const stop = min(end, row + 65536); row + 64 <= stop; row += 64) {
      a = Whole.addDot(Whole.addDot(a, v128.load(row), ones), v128.load(row, 16), ones);
      b = Whole.addDot(Whole.addDot(b, v128.load(row, 32), ones), v128.load(row, 48), ones);
    }
    total += Whole.total(Whole.widened(i32x4.add(a, b)));
  }
  for (; row < end; row += 2) total += load<i16>(row);
  return <f64>total;
}

class Whole {
  @inline static widened(sums: v128): v128 {
    return i64x2.add(i64x2.extend_low_i32x4_s(sums), i64x2.extend_high_i32x4_s(sums));
  }

  @inline static total(sums: v128): i64 {
    return i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
  }

  @inline static addDot(sum: v128, a: v128, b: v128): v128 {
    return i32x4.add(sum, i32x4.dot_i16x8_s(a, b));
  }

  /** Adds the totals of two vectors to two neighbouring 64-bit cells. */
  @inline static addTo(cell: usize, left: v128, right: v128): void {
    const a = Whole.widened(left);
    const b = Whole.widened(right);
    v128.store(
      cell,
      i64x2.add(v128.load(cell), i64x2.add(v128.shuffle<i64>(a, b, 0, 2), v128.shuffle<i64>(a, b, 1, 3))),
    );
  }

  /** Stores four samples less their means, and gives the squares added to `squares`. */
  @inline static centre(to: usize, samples: v128, means: v128, squares: v128): v128 {
    const centred = f32x4.sub(f32x4.convert_i32x4_s(samples), means);
    v128.store(to, centred);
    return Simd.addProduct<f32>(squares, centred, centred);
  }
}

/** As `centredLanes32`, but each row is only brought within one step of its mean, which loses nothing to rounding. */
export function centredLanesInt16(to: usize, a: usize, b: usize, c: usize, d: usize, count: usize, out: usize): void {
  const sums = f32x4(
    <f32>sumInt16(a, count),
    <f32>sumInt16(b, count),
    <f32>sumInt16(c, count),
    <f32>sumInt16(d, count),
  );
  const means = f32x4.nearest(f32x4.div(sums, f32x4.splat(<f32>count)));
  let even = f32x4.splat(0);
  let odd = even;
  let at: usize = 0;
  for (; at + 8 <= count * 2; at += 8, to += 64) {
    const ab = v128.shuffle<i16>(v128.load64_zero(a + at), v128.load64_zero(b + at), 0, 8, 1, 9, 2, 10, 3, 11);
    const cd = v128.shuffle<i16>(v128.load64_zero(c + at), v128.load64_zero(d + at), 0, 8, 1, 9, 2, 10, 3, 11);
    const early = v128.shuffle<i32>(ab, cd, 0, 4, 1, 5);
    const late = v128.shuffle<i32>(ab, cd, 2, 6, 3, 7);
    even = Whole.centre(to, i32x4.extend_low_i16x8_s(early), means, even);
    odd = Whole.centre(to + 16, i32x4.extend_high_i16x8_s(early), means, odd);
    even = Whole.centre(to + 32, i32x4.extend_low_i16x8_s(late), means, even);
    odd = Whole.centre(to + 48, i32x4.extend_high_i16x8_s(late), means, odd);
  }
  for (; at < count * 2; at += 2, to += 16) {
    even = Whole.centre(
      to,
      i32x4(load<i16>(a + at), load<i16>(b + at), load<i16>(c + at), load<i16>(d + at)),
      means,
      even,
    );
  }
  v128.store(out, f32x4.add(even, odd));
}

/** Takes `level` from a row in place, pads it with zeros to a whole vector, and gives the largest size left. */
function lower(row: usize, count: usize, level: i16): i32 {
  const levels = i16x8.splat(level);
  v128.store(row + count * 2, levels);
  let peaks = i16x8.splat(0);
  for (const end = row + count * 2; row < end; row += 16) {
    const lowered = i16x8.sub_sat_s(v128.load(row), levels);
    peaks = i16x8.max_u(peaks, i16x8.abs(lowered));
    v128.store(row, lowered);
  }
  peaks = i16x8.max_u(peaks, v128.shuffle<i64>(peaks, peaks, 1, 0));
  peaks = i16x8.max_u(peaks, v128.shuffle<i32>(peaks, peaks, 1, 0, 3, 2));
  return max<i32>(i16x8.extract_lane_u(peaks, 0), i16x8.extract_lane_u(peaks, 1));
}

function tile(cell: usize, cellPitch: usize, a: usize, b: usize, stride: usize, bytes: usize): void {
  let s00 = i32x4.splat(0);
  let s01 = s00;
  let s10 = s00;
  let s11 = s00;
  let s20 = s00;
  let s21 = s00;
  let s30 = s00;
  let s31 = s00;
  for (const end = a + bytes; a < end; a += 16, b += 16) {
    const left = v128.load(b);
    const right = v128.load(b + stride);
    let value = v128.load(a);
    s00 = Whole.addDot(s00, value, left);
    s01 = Whole.addDot(s01, value, right);
    value = v128.load(a + stride);
    s10 = Whole.addDot(s10, value, left);
    s11 = Whole.addDot(s11, value, right);
    value = v128.load(a + stride * 2);
    s20 = Whole.addDot(s20, value, left);
    s21 = Whole.addDot(s21, value, right);
    value = v128.load(a + stride * 3);
    s30 = Whole.addDot(s30, value, left);
    s31 = Whole.addDot(s31, value, right);
  }
  Whole.addTo(cell, s00, s01);
  Whole.addTo(cell + cellPitch, s10, s11);
  Whole.addTo(cell + cellPitch * 2, s20, s21);
  Whole.addTo(cell + cellPitch * 3, s30, s31);
}

/** With larger samples, 32-bit sums would have to be emptied so often that floats are faster. */
const LARGEST_PEAK = 11585;

/**
 * As `gram64`, in exact integers at eight products an instruction. It overwrites the rows, of which there must be room
 * for a multiple of four. False where the samples swing too widely.
 */
export function gramInt16(out: usize, rows: usize, stride: usize, channels: usize, count: usize, rests: usize): bool {
  const size = (channels + 3) & ~3;
  const square = out + size * 8;
  let peak = 1;
  for (let i: usize = 0; i < channels; i++) {
    const sum = sumInt16(rows + i * stride, count);
    const level = nearest(sum / <f64>count);
    store<f64>(out + i * 8, sum / <f64>count);
    store<f64>(rests + i * 8, sum - level * <f64>count);
    peak = max(peak, lower(rows + i * stride, count, <i16>level));
  }
  if (peak > LARGEST_PEAK) return false;

  memory.fill(square, 0, size * size * 8);
  const chunk = <usize>min(128, i32.MAX_VALUE / (2 * peak * peak)) * 16;
  for (let first: usize = 0; first < count * 2; first += chunk) {
    const bytes = min(chunk, count * 2 - first);
    for (let i: usize = 0; i < size; i += 4) {
      for (let j: usize = 0; j < i + 4; j += 2) {
        tile(
          square + (i * size + j) * 8,
          size * 8,
          rows + i * stride + first,
          rows + j * stride + first,
          stride,
          bytes,
        );
      }
    }
  }
  for (let i: usize = 0; i < channels; i++) {
    for (let j: usize = 0, cell = square + i * size * 8; j <= i; j++, cell += 8) {
      store<f64>(cell, <f64>load<i64>(cell) - (load<f64>(rests + i * 8) * load<f64>(rests + j * 8)) / <f64>count);
    }
  }
  return true;
}
