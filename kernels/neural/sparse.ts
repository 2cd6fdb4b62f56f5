import { Lanes } from './Lanes';

/**
 * Lists the non-zero values of each line of a matrix as pairs (place x `scale`, value), and where each line's list
 * ends. Behind a ReLU and a 2 x 2 pool, over three quarters of a gradient is zero.
 */
export function listNonZeros(
  entries: usize,
  ends: usize,
  matrix: usize,
  lineStride: i32,
  step: i32,
  lines: i32,
  length: i32,
  scale: i32,
): void {
  for (let line = 0; line < lines; line++) {
    let from = matrix + line * lineStride;
    for (let place = 0, last = length * scale; place < last; place += scale, from += step) {
      const bits = load<u32>(from);
      store<i32>(entries, place);
      store<u32>(entries, bits, 4);
      entries += usize(bits << 1 != 0) << 3;
    }
    store<usize>(ends + (line << 2), entries);
  }
}

/**
 * Each line of `out` becomes (or gains) the rows of `dense` that its list names, times their values. Lines are 24 wide:
 * V8 loads a whole row before it multiplies, and any wider would spill.
 */
export function multiplySparse(
  out: usize,
  outStride: i32,
  entries: usize,
  ends: usize,
  dense: usize,
  lines: i32,
  adds: bool,
): void {
  for (let line = 0; line < lines; line++, out += outStride) {
    let s0 = f32x4.splat(0),
      s1 = s0,
      s2 = s0,
      s3 = s0,
      s4 = s0,
      s5 = s0;
    for (const end = load<usize>(ends + (line << 2)); entries != end; entries += 8) {
      const row = dense + load<usize>(entries),
        factor = v128.load32_splat(entries, 4);
      s0 = Lanes.addProduct(s0, factor, v128.load(row));
      s1 = Lanes.addProduct(s1, factor, v128.load(row, 16));
      s2 = Lanes.addProduct(s2, factor, v128.load(row, 32));
      s3 = Lanes.addProduct(s3, factor, v128.load(row, 48));
      s4 = Lanes.addProduct(s4, factor, v128.load(row, 64));
      s5 = Lanes.addProduct(s5, factor, v128.load(row, 80));
    }
    Lanes.put(out, s0, adds);
    Lanes.put(out + 16, s1, adds);
    Lanes.put(out + 32, s2, adds);
    Lanes.put(out + 48, s3, adds);
    Lanes.put(out + 64, s4, adds);
    Lanes.put(out + 80, s5, adds);
  }
}
