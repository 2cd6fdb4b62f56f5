// Passes of a Stockham FFT over complex points of 32 bytes, each lane a transform of its own.
// A pass of radix p turns `stride` transforms of p x `groups` points into p x `stride` transforms of `groups` points.
// `roots` holds exp(-2 pi i k / n) for the whole length n.
import { Simd } from './Simd';

function radix2<T>(to: usize, from: usize, groups: usize, stride: usize, roots: usize): void {
  const step = stride * 32;
  const part = groups * step;
  for (let group: usize = 0; group < groups; group++, to += step) {
    const root = roots + group * stride * 2 * sizeof<T>();
    for (const end = from + step; from < end; from += 32, to += 32) {
      const ar = v128.load(from);
      const ai = v128.load(from, 16);
      const br = v128.load(from + part);
      const bi = v128.load(from + part, 16);
      Simd.storePoint(to, v128.add<T>(ar, br), v128.add<T>(ai, bi));
      Simd.storeTimes<T>(to + step, v128.sub<T>(ar, br), v128.sub<T>(ai, bi), root);
    }
  }
}

function radix3<T>(to: usize, from: usize, groups: usize, stride: usize, roots: usize): void {
  const step = stride * 32;
  const part = groups * step;
  const cosine = v128.splat<T>(<T>-0.5);
  const sine = v128.splat<T>(<T>0.8660254037844386);
  for (let group: usize = 0; group < groups; group++, to += 2 * step) {
    const turn = group * stride * 2 * sizeof<T>();
    for (const end = from + step; from < end; from += 32, to += 32) {
      const br = v128.load(from + part);
      const bi = v128.load(from + part, 16);
      const cr = v128.load(from + 2 * part);
      const ci = v128.load(from + 2 * part, 16);
      const sr = v128.add<T>(br, cr);
      const si = v128.add<T>(bi, ci);
      const dr = v128.mul<T>(v128.sub<T>(br, cr), sine);
      const di = v128.mul<T>(v128.sub<T>(bi, ci), sine);
      const ar = v128.load(from);
      const ai = v128.load(from, 16);
      Simd.storePoint(to, v128.add<T>(ar, sr), v128.add<T>(ai, si));
      const mr = Simd.addProduct<T>(ar, sr, cosine);
      const mi = Simd.addProduct<T>(ai, si, cosine);
      Simd.storeTimes<T>(to + step, v128.add<T>(mr, di), v128.sub<T>(mi, dr), roots + turn);
      Simd.storeTimes<T>(to + 2 * step, v128.sub<T>(mr, di), v128.add<T>(mi, dr), roots + 2 * turn);
    }
  }
}

function radix4<T>(to: usize, from: usize, groups: usize, stride: usize, roots: usize): void {
  const step = stride * 32;
  const part = groups * step;
  for (let group: usize = 0; group < groups; group++, to += 3 * step) {
    const turn = group * stride * 2 * sizeof<T>();
    for (const end = from + step; from < end; from += 32, to += 32) {
      const ar = v128.load(from);
      const ai = v128.load(from, 16);
      const cr = v128.load(from + 2 * part);
      const ci = v128.load(from + 2 * part, 16);
      const pr = v128.add<T>(ar, cr);
      const pi = v128.add<T>(ai, ci);
      const mr = v128.sub<T>(ar, cr);
      const mi = v128.sub<T>(ai, ci);
      const br = v128.load(from + part);
      const bi = v128.load(from + part, 16);
      const dr = v128.load(from + 3 * part);
      const di = v128.load(from + 3 * part, 16);
      const qr = v128.add<T>(br, dr);
      const qi = v128.add<T>(bi, di);
      const nr = v128.sub<T>(br, dr);
      const ni = v128.sub<T>(bi, di);
      Simd.storePoint(to, v128.add<T>(pr, qr), v128.add<T>(pi, qi));
      Simd.storeTimes<T>(to + step, v128.add<T>(mr, ni), v128.sub<T>(mi, nr), roots + turn);
      Simd.storeTimes<T>(to + 2 * step, v128.sub<T>(pr, qr), v128.sub<T>(pi, qi), roots + 2 * turn);
      Simd.storeTimes<T>(to + 3 * step, v128.sub<T>(mr, ni), v128.add<T>(mi, nr), roots + 3 * turn);
    }
  }
}

/** The last pass, whose factors are all 1. */
function lastRadix4<T>(to: usize, from: usize, stride: usize): void {
  const step = stride * 32;
  for (const end = from + step; from < end; from += 32, to += 32) {
    const pr = v128.add<T>(v128.load(from), v128.load(from + 2 * step));
    const mr = v128.sub<T>(v128.load(from), v128.load(from + 2 * step));
    const pi = v128.add<T>(v128.load(from, 16), v128.load(from + 2 * step, 16));
    const mi = v128.sub<T>(v128.load(from, 16), v128.load(from + 2 * step, 16));
    const qr = v128.add<T>(v128.load(from + step), v128.load(from + 3 * step));
    const nr = v128.sub<T>(v128.load(from + step), v128.load(from + 3 * step));
    const qi = v128.add<T>(v128.load(from + step, 16), v128.load(from + 3 * step, 16));
    const ni = v128.sub<T>(v128.load(from + step, 16), v128.load(from + 3 * step, 16));
    Simd.storePoint(to, v128.add<T>(pr, qr), v128.add<T>(pi, qi));
    Simd.storePoint(to + step, v128.add<T>(mr, ni), v128.sub<T>(mi, nr));
    Simd.storePoint(to + 2 * step, v128.sub<T>(pr, qr), v128.sub<T>(pi, qi));
    Simd.storePoint(to + 3 * step, v128.sub<T>(mr, ni), v128.add<T>(mi, nr));
  }
}

function radix5<T>(to: usize, from: usize, groups: usize, stride: usize, roots: usize): void {
  const step = stride * 32;
  const part = groups * step;
  const cos1 = v128.splat<T>(<T>0.30901699437494745);
  const cos2 = v128.splat<T>(<T>-0.8090169943749475);
  const sin1 = v128.splat<T>(<T>0.9510565162951535);
  const sin2 = v128.splat<T>(<T>0.5877852522924731);
  for (let group: usize = 0; group < groups; group++, to += 4 * step) {
    const turn = group * stride * 2 * sizeof<T>();
    for (const end = from + step; from < end; from += 32, to += 32) {
      const b = from + part;
      const c = b + part;
      const d = c + part;
      const e = d + part;
      const s1r = v128.add<T>(v128.load(b), v128.load(e));
      const d1r = v128.sub<T>(v128.load(b), v128.load(e));
      const s2r = v128.add<T>(v128.load(c), v128.load(d));
      const d2r = v128.sub<T>(v128.load(c), v128.load(d));
      const ar = v128.load(from);
      const sumR = v128.add<T>(ar, v128.add<T>(s1r, s2r));
      const m1r = Simd.addProduct<T>(Simd.addProduct<T>(ar, s1r, cos1), s2r, cos2);
      const m2r = Simd.addProduct<T>(Simd.addProduct<T>(ar, s1r, cos2), s2r, cos1);
      const n1r = Simd.addProduct<T>(v128.mul<T>(d1r, sin1), d2r, sin2);
      const n2r = v128.sub<T>(v128.mul<T>(d1r, sin2), v128.mul<T>(d2r, sin1));
      const s1i = v128.add<T>(v128.load(b, 16), v128.load(e, 16));
      const d1i = v128.sub<T>(v128.load(b, 16), v128.load(e, 16));
      const s2i = v128.add<T>(v128.load(c, 16), v128.load(d, 16));
      const d2i = v128.sub<T>(v128.load(c, 16), v128.load(d, 16));
      const ai = v128.load(from, 16);
      Simd.storePoint(to, sumR, v128.add<T>(ai, v128.add<T>(s1i, s2i)));
      const m1i = Simd.addProduct<T>(Simd.addProduct<T>(ai, s1i, cos1), s2i, cos2);
      const m2i = Simd.addProduct<T>(Simd.addProduct<T>(ai, s1i, cos2), s2i, cos1);
      const n1i = Simd.addProduct<T>(v128.mul<T>(d1i, sin1), d2i, sin2);
      const n2i = v128.sub<T>(v128.mul<T>(d1i, sin2), v128.mul<T>(d2i, sin1));
      Simd.storeTimes<T>(to + step, v128.add<T>(m1r, n1i), v128.sub<T>(m1i, n1r), roots + turn);
      Simd.storeTimes<T>(to + 4 * step, v128.sub<T>(m1r, n1i), v128.add<T>(m1i, n1r), roots + 4 * turn);
      Simd.storeTimes<T>(to + 2 * step, v128.add<T>(m2r, n2i), v128.sub<T>(m2i, n2r), roots + 2 * turn);
      Simd.storeTimes<T>(to + 3 * step, v128.sub<T>(m2r, n2i), v128.add<T>(m2i, n2r), roots + 3 * turn);
    }
  }
}

/** Any odd radix. Inputs r and radix - r are replaced by their sum and difference, which halves the products. */
function radixOdd<T>(to: usize, from: usize, groups: usize, stride: usize, roots: usize, radix: usize): void {
  const step = stride * 32;
  const part = groups * step;
  const unit = groups * stride * 2 * sizeof<T>();
  const circle = radix * unit;
  for (let group: usize = 0; group < groups; group++, to += (radix - 1) * step) {
    const turn = group * stride * 2 * sizeof<T>();
    for (const end = from + step; from < end; from += 32, to += 32) {
      let sumR = v128.load(from);
      let sumI = v128.load(from, 16);
      for (let low = from + part, high = from + (radix - 1) * part; low < high; low += part, high -= part) {
        const ar = v128.load(low);
        const ai = v128.load(low, 16);
        const br = v128.load(high);
        const bi = v128.load(high, 16);
        Simd.storePoint(low, v128.add<T>(ar, br), v128.add<T>(ai, bi));
        Simd.storePoint(high, v128.sub<T>(ar, br), v128.sub<T>(ai, bi));
        sumR = v128.add<T>(sumR, v128.add<T>(ar, br));
        sumI = v128.add<T>(sumI, v128.add<T>(ai, bi));
      }
      Simd.storePoint(to, sumR, sumI);
      for (let k: usize = 1; k * 2 < radix; k++) {
        let mr = v128.load(from);
        let mi = v128.load(from, 16);
        let nr = f64x2.splat(0);
        let ni = nr;
        let root: usize = 0;
        for (let low = from + part, high = from + (radix - 1) * part; low < high; low += part, high -= part) {
          root += k * unit;
          root -= circle & (0 - <usize>(root >= circle));
          const cosine = v128.load_splat<T>(roots + root);
          const minusSine = v128.load_splat<T>(roots + root + sizeof<T>());
          mr = Simd.addProduct<T>(mr, v128.load(low), cosine);
          mi = Simd.addProduct<T>(mi, v128.load(low, 16), cosine);
          nr = Simd.addProduct<T>(nr, v128.load(high), minusSine);
          ni = Simd.addProduct<T>(ni, v128.load(high, 16), minusSine);
        }
        const mirror = radix - k;
        Simd.storeTimes<T>(to + k * step, v128.sub<T>(mr, ni), v128.add<T>(mi, nr), roots + k * turn);
        Simd.storeTimes<T>(to + mirror * step, v128.add<T>(mr, ni), v128.sub<T>(mi, nr), roots + mirror * turn);
      }
    }
  }
}

function pass<T>(to: usize, from: usize, groups: usize, stride: usize, roots: usize, radix: usize): void {
  if (radix == 4 && groups == 1) lastRadix4<T>(to, from, stride);
  else if (radix == 4) radix4<T>(to, from, groups, stride, roots);
  else if (radix == 5) radix5<T>(to, from, groups, stride, roots);
  else if (radix == 2) radix2<T>(to, from, groups, stride, roots);
  else if (radix == 3) radix3<T>(to, from, groups, stride, roots);
  else radixOdd<T>(to, from, groups, stride, roots, radix);
}

export function fftPass32(to: usize, from: usize, groups: usize, stride: usize, roots: usize, radix: usize): void {
  pass<f32>(to, from, groups, stride, roots, radix);
}

export function fftPass64(to: usize, from: usize, groups: usize, stride: usize, roots: usize, radix: usize): void {
  pass<f64>(to, from, groups, stride, roots, radix);
}
