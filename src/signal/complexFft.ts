import type { Kernels, Precision } from './Kernels.js';

/** A complex point in the kernels' memory: a vector of real parts, then one of imaginary parts. */
export const POINT_BYTES = 32;
/** Past this, a pass of the prime's own radix is slower than Bluestein's convolution. */
const LARGEST_RADIX = 100;

/** Transforms the points at one address, using as many at another. It overwrites both, and says which holds the result. */
export type ComplexFft = (points: number, spare: number) => number;

/** exp(-2 pi i turn(k)) for each k, as pairs. */
export function unitRoots(count: number, turn: (k: number) => number): Float64Array {
  const roots = new Float64Array(2 * count);
  for (let k = 0; k < count; k++) {
    roots[2 * k] = Math.cos(2 * Math.PI * turn(k));
    roots[2 * k + 1] = -Math.sin(2 * Math.PI * turn(k));
  }
  return roots;
}

function radicesOf(length: number): number[] {
  const radices: number[] = [];
  let rest = length;
  for (; rest % 4 === 0; rest /= 4) radices.push(4);
  for (let factor = 2; rest > 1; factor++) for (; rest % factor === 0; rest /= factor) radices.push(factor);
  return radices.reverse();
}

/** The next even length with no prime factor above 5. */
export function fastLength(atLeast: number): number {
  for (let length = 2 * Math.ceil(atLeast / 2); ; length += 2) {
    let rest = length;
    for (const factor of [2, 3, 5]) while (rest % factor === 0) rest /= factor;
    if (rest === 1) return length;
  }
}

function byPasses(kernels: Kernels, length: number, precision: Precision, radices: readonly number[]): ComplexFft {
  const roots = kernels.table(
    unitRoots(length, (k) => k / length),
    precision,
  );
  const pass = kernels.run[`fftPass${precision}`];
  return (points, spare) => {
    let from = points;
    let stride = 1;
    for (const radix of radices) {
      const to = from === points ? spare : points;
      pass(to, from, length / (stride * radix), stride, roots, radix);
      from = to;
      stride *= radix;
    }
    return from;
  };
}

/** Bluestein (1970): the transform as a convolution with a chirp, taken at a length that is fast. */
function byConvolution(kernels: Kernels, length: number, precision: Precision): ComplexFft {
  const padded = fastLength(2 * length);
  const [work, other] = [kernels.reserve(padded * POINT_BYTES), kernels.reserve(padded * POINT_BYTES)];
  const chirp = unitRoots(length, (k) => ((k * k) % (2 * length)) / (2 * length));
  const [exact, transform] = [complexFft(kernels, padded, 64), complexFft(kernels, padded, precision)];

  // The chirp is even, so its spectrum is the conjugate of its conjugate's, which is the one needed.
  const wrapped = kernels.doubles(work, 4 * padded).fill(0);
  for (let k = 1 - length; k < length; k++) {
    wrapped[4 * ((k + padded) % padded)] = chirp[2 * Math.abs(k)];
    wrapped[4 * ((k + padded) % padded) + 2] = chirp[2 * Math.abs(k) + 1];
  }
  const lanes = kernels.doubles(exact(work, other), 4 * padded);
  const response = kernels.table(
    Float64Array.from({ length: 2 * padded }, (_, at) => lanes[2 * at] / padded),
    precision,
  );
  const factors = kernels.table(chirp, precision);
  const multiply = kernels.run[`multiply${precision}`];
  return (points) => {
    multiply(work, points, length, factors, 1);
    kernels.doubles(work, 4 * padded).fill(0, 4 * length);
    multiply(work, transform(work, other), padded, response, -1);
    multiply(points, transform(work, other), length, factors, -1);
    return points;
  };
}

/** The discrete Fourier transform at any length, a signal in each lane. */
export function complexFft(kernels: Kernels, length: number, precision: Precision): ComplexFft {
  return kernels.plan(`complex fft ${length} ${precision}`, () => {
    const radices = radicesOf(length);
    return radices.some((radix) => radix > LARGEST_RADIX)
      ? byConvolution(kernels, length, precision)
      : byPasses(kernels, length, precision, radices);
  });
}
