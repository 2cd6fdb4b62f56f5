import { addScaled, dot } from './rows';

/** Householder reflections, from the last row up, using the lower triangle only. `beside[i]` joins rows i - 1 and i. */
function tridiagonalise(matrix: usize, size: usize, diagonal: usize, beside: usize, work: usize): void {
  const pitch = size * 8;
  for (let i = size - 1; i > 0; i--) {
    const row = matrix + i * pitch;
    store<f64>(diagonal + i * 8, load<f64>(row + i * 8));
    const last = load<f64>(row + (i - 1) * 8);
    const squares = dot(row, row, i);
    const reflected = -copysign(sqrt(squares), last);
    store<f64>(beside + i * 8, reflected);
    if (squares < 1e-200) continue;
    const half = squares - last * reflected;
    store<f64>(row + (i - 1) * 8, last - reflected);

    for (let j: usize = 0; j < i; j++) {
      store<f64>(work + j * 8, dot(matrix + j * pitch, row, j + 1) / half);
      addScaled(work, work, matrix + j * pitch, j, load<f64>(row + j * 8) / half);
    }
    addScaled(work, work, row, i, -dot(row, work, i) / (2 * half));
    for (let j: usize = 0; j < i; j++) {
      const target = matrix + j * pitch;
      addScaled(target, target, work, j + 1, -load<f64>(row + j * 8));
      addScaled(target, target, row, j + 1, -load<f64>(work + j * 8));
    }
  }
  store<f64>(diagonal, load<f64>(matrix));
}

/** One implicit QR step with Wilkinson's shift on rows `low` to `high`, by chasing the bulge with Givens rotations. */
function sweep(diagonal: usize, beside: usize, low: usize, high: usize): void {
  const corner = load<f64>(diagonal + high * 8);
  const link = load<f64>(beside + high * 8);
  const gap = (load<f64>(diagonal + (high - 1) * 8) - corner) / 2;
  const shift = corner - (link * link) / (gap + copysign(sqrt(gap * gap + link * link), gap));
  let lead = load<f64>(diagonal + low * 8) - shift;
  let bulge = load<f64>(beside + (low + 1) * 8);
  for (let at = low * 8; at < high * 8; at += 8) {
    const length = sqrt(lead * lead + bulge * bulge);
    const c = length == 0 ? 1.0 : lead / length;
    const s = length == 0 ? 0.0 : bulge / length;
    if (at > low * 8) store<f64>(beside + at, length);
    const upper = load<f64>(diagonal + at);
    const lower = load<f64>(diagonal + at, 8);
    const between = load<f64>(beside + at, 8);
    store<f64>(diagonal + at, c * c * upper + 2 * c * s * between + s * s * lower);
    store<f64>(diagonal + at, s * s * upper - 2 * c * s * between + c * c * lower, 8);
    lead = c * s * (lower - upper) + (c * c - s * s) * between;
    store<f64>(beside + at, lead, 8);
    if (at + 8 == high * 8) break;
    bulge = s * load<f64>(beside + at, 16);
    store<f64>(beside + at, c * load<f64>(beside + at, 16), 16);
  }
}

/** The eigenvalues of a symmetric matrix, which it overwrites, in no order. `out` has room for three rows. False if they do not converge. */
export function symmetricEigenvalues(out: usize, matrix: usize, size: usize): bool {
  const beside = out + size * 8;
  tridiagonalise(matrix, size, out, beside, beside + size * 8);
  const negligible = f64.EPSILON * sqrt(dot(out, out, size) + dot(beside + 8, beside + 8, size - 1));
  for (let high = size - 1, sweeps = size * 30; high > 0;) {
    let low = high;
    while (low > 0 && !(abs(load<f64>(beside + low * 8)) <= negligible)) low--;
    if (low == high) high--;
    else if (sweeps-- == 0) return false;
    else sweep(out, beside, low, high);
  }
  return true;
}
