import { dot } from './rows';
import { Simd } from './Simd';

/**
 * The mean square of two lanes after four sections (1 - z^-2) / (1 + a1 z^-1 + a2 z^-2), from rest: a Butterworth
 * band-pass without its gain. The sections run in one loop, so that each one's recursion hides the others' latency.
 * `poles` holds a1 and a2 of each, as vectors.
 */
export function bandPassPower(out: usize, lanes: usize, count: usize, poles: usize): void {
  let sum = f64x2.splat(0);
  let a1 = sum;
  let a2 = sum;
  let b1 = sum;
  let b2 = sum;
  let c1 = sum;
  let c2 = sum;
  let d1 = sum;
  let d2 = sum;
  for (const end = lanes + count * 16; lanes < end; lanes += 16) {
    const a = Section.state(v128.load(lanes), a1, a2, poles);
    const b = Section.state(f64x2.sub(a, a2), b1, b2, poles + 32);
    const c = Section.state(f64x2.sub(b, b2), c1, c2, poles + 64);
    const d = Section.state(f64x2.sub(c, c2), d1, d2, poles + 96);
    const output = f64x2.sub(d, d2);
    sum = Simd.addProduct<f64>(sum, output, output);
    a2 = a1;
    a1 = a;
    b2 = b1;
    b1 = b;
    c2 = c1;
    c1 = c;
    d2 = d1;
    d1 = d;
  }
  v128.store(out, f64x2.div(sum, f64x2.splat(<f64>count)));
}

class Section {
  /** Direct form II. */
  @inline static state(input: v128, last: v128, before: v128, poles: usize): v128 {
    return f64x2.sub(f64x2.sub(input, f64x2.mul(before, v128.load(poles, 16))), f64x2.mul(last, v128.load(poles)));
  }
}

/** One section (b0, b1, b2, a1, a2) from rest, over two lanes. `to` may be `lanes`. */
export function sectionOfLanes(to: usize, lanes: usize, count: usize, section: usize): void {
  const b0 = v128.load64_splat(section);
  const b1 = v128.load64_splat(section, 8);
  const b2 = v128.load64_splat(section, 16);
  const a1 = v128.load64_splat(section, 24);
  const a2 = v128.load64_splat(section, 32);
  let near = f64x2.splat(0);
  let far = near;
  for (let at: usize = 0; at < count * 16; at += 16) {
    const input = v128.load(lanes + at);
    const output = Simd.addProduct<f64>(near, input, b0);
    near = f64x2.sub(Simd.addProduct<f64>(far, input, b1), f64x2.mul(output, a1));
    far = f64x2.sub(f64x2.mul(input, b2), f64x2.mul(output, a2));
    v128.store(to + at, output);
  }
}

/** Sections of unit gain at 0 Hz over two rows, in place, as if each row's first value had always held. */
export function sectionsOfRows(a: usize, b: usize, count: usize, sections: usize, depth: usize, lanes: usize): void {
  const firsts = Simd.gather(a, b);
  for (let i: usize = 0; i < count; i++)
    v128.store(lanes + i * 16, f64x2.sub(Simd.gather(a + i * 8, b + i * 8), firsts));
  for (let i: usize = 0; i < depth; i++) sectionOfLanes(lanes, lanes, count, sections + i * 40);
  for (let i: usize = 0; i < count; i++)
    Simd.scatter(a + i * 8, b + i * 8, f64x2.add(v128.load(lanes + i * 16), firsts));
}

/** In place: row[i] becomes the sum of taps[k] row[i + k]. It may write up to seven values past `count`. */
export function fir(row: usize, count: usize, taps: usize, tapCount: usize): void {
  for (const end = row + count * 8; row < end; row += 64) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let at: usize = 0; at < tapCount * 8; at += 8) {
      const tap = v128.load64_splat(taps + at);
      const from = row + at;
      a = Simd.addProduct<f64>(a, tap, v128.load(from));
      b = Simd.addProduct<f64>(b, tap, v128.load(from, 16));
      c = Simd.addProduct<f64>(c, tap, v128.load(from, 32));
      d = Simd.addProduct<f64>(d, tap, v128.load(from, 48));
    }
    v128.store(row, a);
    v128.store(row, b, 16);
    v128.store(row, c, 32);
    v128.store(row, d, 48);
  }
}

/**
 * Polyphase resampling at any ratio. Output i reads `tapCount` inputs from the whole part of first + i x step on,
 * and the fraction picks the taps, between two of the table's `phases` + 1 rows.
 */
export function resample(
  to: usize,
  row: usize,
  count: usize,
  first: f64,
  step: f64,
  table: usize,
  tapCount: usize,
  phases: f64,
): void {
  for (let i: usize = 0; i < count; i++) {
    const position = first + <f64>i * step;
    const whole = floor(position);
    const phase = (position - whole) * phases;
    const between = phase - floor(phase);
    const from = row + <usize>whole * 8;
    const taps = table + <usize>phase * tapCount * 8;
    const value = dot(from, taps, tapCount);
    store<f64>(to + i * 8, between == 0 ? value : value + between * (dot(from, taps + tapCount * 8, tapCount) - value));
  }
}
