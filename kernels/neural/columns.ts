import { Lanes } from './Lanes';

/** For each column, the sum of (a - aCentre), then in a second row that of (a - aCentre)(b - bCentre). */
export function columnMoments(
  sums: usize,
  a: usize,
  aCentres: usize,
  b: usize,
  bCentres: usize,
  rows: i32,
  columns: i32,
): void {
  const stride = columns << 2;
  for (let at = 0; at < stride; at += 16) {
    const bytes = stride - at,
      aCentre = Lanes.load(aCentres + at, bytes),
      bCentre = Lanes.load(bCentres + at, bytes);
    let sum = f32x4.splat(0),
      products = sum;
    for (let place = at, end = rows * stride; place < end; place += stride) {
      const value = f32x4.sub(Lanes.load(a + place, bytes), aCentre);
      sum = f32x4.add(sum, value);
      products = Lanes.addProduct(products, value, f32x4.sub(Lanes.load(b + place, bytes), bCentre));
    }
    Lanes.store(sums + at, bytes, sum);
    Lanes.store(sums + stride + at, bytes, products);
  }
}

/** out = (x - centre) x scale + shift + other x otherScale, where `terms` holds those four rows. `other` may be 0. */
export function rescaleColumns(out: usize, x: usize, other: usize, terms: usize, rows: i32, columns: i32): void {
  const stride = columns << 2;
  for (let at = 0; at < stride; at += 16) {
    const bytes = stride - at,
      centre = Lanes.load(terms + at, bytes),
      scale = Lanes.load(terms + stride + at, bytes);
    const shift = Lanes.load(terms + 2 * stride + at, bytes),
      otherScale = Lanes.load(terms + 3 * stride + at, bytes);
    for (let place = at, end = rows * stride; place < end; place += stride) {
      const value = Lanes.addProduct(shift, f32x4.sub(Lanes.load(x + place, bytes), centre), scale);
      Lanes.store(
        out + place,
        bytes,
        other ? Lanes.addProduct(value, Lanes.load(other + place, bytes), otherScale) : value,
      );
    }
  }
}
