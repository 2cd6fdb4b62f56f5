/** Vector helpers. They are static methods because only those take a decorator in TypeScript. */
export class Lanes {
  /** Four values, or as many as `bytes` still holds, with zeros after them. */
  @inline
  static load(at: usize, bytes: isize): v128 {
    if (bytes >= 16) return v128.load(at);
    if (bytes <= 0) return f32x4.splat(0);
    if (bytes == 4) return v128.load32_zero(at);
    const pair = v128.load64_zero(at);
    return bytes == 8 ? pair : v128.load32_lane(at + 8, pair, 2);
  }

  @inline
  static store(at: usize, bytes: isize, value: v128): void {
    if (bytes >= 16) v128.store(at, value);
    else if (bytes == 4) v128.store32_lane(at, value, 0);
    else if (bytes > 0) {
      v128.store64_lane(at, value, 0);
      if (bytes == 12) v128.store32_lane(at + 8, value, 2);
    }
  }

  @inline
  static addProduct(sum: v128, a: v128, b: v128): v128 {
    return f32x4.add(sum, f32x4.mul(a, b));
  }

  @inline
  static loadSum(a: usize, b: usize, at: usize, bytes: i32): v128 {
    return f32x4.add(Lanes.load(a + at, bytes), Lanes.load(b + at, bytes));
  }

  @inline
  static put(at: usize, value: v128, adds: bool): void {
    v128.store(at, adds ? f32x4.add(value, v128.load(at)) : value);
  }
}
