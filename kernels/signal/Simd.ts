/** Steps that must be inlined. They are methods, as TypeScript's parser allows no decorator on a function. */
export class Simd {
  @inline static total<T>(vector: v128): f64 {
    if (sizeof<T>() == 8) return f64x2.extract_lane(vector, 0) + f64x2.extract_lane(vector, 1);
    const halves = f32x4.add(vector, v128.shuffle<f64>(vector, vector, 1, 0));
    return <f64>f32x4.extract_lane(halves, 0) + <f64>f32x4.extract_lane(halves, 1);
  }

  @inline static addProduct<T>(sum: v128, a: v128, b: v128): v128 {
    return v128.add<T>(sum, v128.mul<T>(a, b));
  }

  @inline static sumOfSquares<T>(a: v128, b: v128): v128 {
    return v128.add<T>(v128.mul<T>(a, a), v128.mul<T>(b, b));
  }

  /** Four doubles as four floats. */
  @inline static narrow(low: v128, high: v128): v128 {
    return v128.shuffle<f64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
  }

  /** One double from each of two rows. */
  @inline static gather(a: usize, b: usize): v128 {
    return v128.load64_lane(b, v128.load64_zero(a), 1);
  }

  @inline static scatter(a: usize, b: usize, vector: v128): void {
    v128.store64_lane(a, vector, 0);
    v128.store64_lane(b, vector, 1);
  }

  /** A complex point is a vector of real parts, then one of imaginary parts. */
  @inline static storePoint(to: usize, real: v128, imaginary: v128): void {
    v128.store(to, real);
    v128.store(to, imaginary, 16);
  }

  /** Stores a point times the complex number at `factor`. */
  @inline static storeTimes<T>(to: usize, real: v128, imaginary: v128, factor: usize): void {
    const c = v128.load_splat<T>(factor);
    const s = v128.load_splat<T>(factor + sizeof<T>());
    v128.store(to, v128.sub<T>(v128.mul<T>(real, c), v128.mul<T>(imaginary, s)));
    v128.store(to, v128.add<T>(v128.mul<T>(real, s), v128.mul<T>(imaginary, c)), 16);
  }
}
