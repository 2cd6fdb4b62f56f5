import { addProduct, loadUpTo, storeUpTo } from './lanes';

/** For each column, the sum of (a - aCentre), then in a second row that of (a - aCentre)(b - bCentre). */
export function columnMoments(
  sums: usize, a: usize, aCentres: usize, b: usize, bCentres: usize, rows: i32, columns: i32,
): void {
  const stride = columns << 2;
  for (let at = 0; at < stride; at += 16) {
    const bytes = stride - at, aCentre = loadUpTo(aCentres + at, bytes), bCentre = loadUpTo(bCentres + at, bytes);
    let sum = f32x4.splat(0), products = sum;
    for (let place = at, end = rows * stride; place < end; place += stride) {
      const value = f32x4.sub(loadUpTo(a + place, bytes), aCentre);
      sum = f32x4.add(sum, value);
      products = addProduct(products, value, f32x4.sub(loadUpTo(b + place, bytes), bCentre));
    }
    storeUpTo(sums + at, bytes, sum);
    storeUpTo(sums + stride + at, bytes, products);
  }
}

/** out = (x - centre) x scale + shift + other x otherScale, where `terms` holds those four rows. `other` may be 0. */
export function rescaleColumns(out: usize, x: usize, other: usize, terms: usize, rows: i32, columns: i32): void {
  const stride = columns << 2;
  for (let at = 0; at < stride; at += 16) {
    const bytes = stride - at, centre = loadUpTo(terms + at, bytes), scale = loadUpTo(terms + stride + at, bytes);
    const shift = loadUpTo(terms + 2 * stride + at, bytes), otherScale = loadUpTo(terms + 3 * stride + at, bytes);
    for (let place = at, end = rows * stride; place < end; place += stride) {
      const value = addProduct(shift, f32x4.sub(loadUpTo(x + place, bytes), centre), scale);
      storeUpTo(out + place, bytes, other ? addProduct(value, loadUpTo(other + place, bytes), otherScale) : value);
    }
  }
}
