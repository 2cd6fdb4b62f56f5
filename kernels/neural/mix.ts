import { Lanes } from './Lanes';

/**
 * For each of `count` groups, out[i] = the sum over j of matrix[i, j] x[j], for i < outs and j < ins. Each out[i] and
 * x[j] is a row of `length` values, a multiple of 16. Steps go from row to row, and strides from group to group.
 */
export function mixRows(
  matrix: usize,
  matrixStride: i32,
  outs: i32,
  ins: i32,
  length: i32,
  count: i32,
  out: usize,
  outStep: i32,
  outStride: i32,
  x: usize,
  step: i32,
  stride: i32,
): void {
  for (let group = 0; group < count; group++, out += outStride, x += stride) {
    for (let at = 0; at < length << 2; at += 64) {
      for (let row = 0; row < outs; row++) {
        let s0 = f32x4.splat(0),
          s1 = s0,
          s2 = s0,
          s3 = s0;
        let factors = matrix + row * matrixStride,
          from = x + at;
        for (const end = factors + (ins << 2); factors != end; factors += 4, from += step) {
          const factor = v128.load32_splat(factors);
          s0 = Lanes.addProduct(s0, factor, v128.load(from));
          s1 = Lanes.addProduct(s1, factor, v128.load(from, 16));
          s2 = Lanes.addProduct(s2, factor, v128.load(from, 32));
          s3 = Lanes.addProduct(s3, factor, v128.load(from, 48));
        }
        const to = out + row * outStep + at;
        v128.store(to, s0);
        v128.store(to, s1, 16);
        v128.store(to, s2, 32);
        v128.store(to, s3, 48);
      }
    }
  }
}
