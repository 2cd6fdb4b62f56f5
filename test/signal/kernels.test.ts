import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/core/Random.js';
import { triangleIndex } from '../../src/signal/correlations.js';
import { Kernels } from '../../src/signal/Kernels.js';
import { RealFft } from '../../src/signal/RealFft.js';
import { symmetricEigenvalues } from '../../src/signal/symmetricEigenvalues.js';

const kernels = new Kernels();
const noise = (length, random) => Array.from({ length }, () => random.normal());

// Powers of two, each radix, odd lengths, large primes, and the lengths that 400 and 399.61 Hz give.
test.each([2, 3, 8, 15, 30, 49, 164, 256, 202, 211, 799, 7992, 8000])(
  'the FFT of %d samples is their DFT',
  (length) => {
    const samples = noise(length, new Random(length));
    const bins = Math.floor(length / 2) + 1;
    const tried = [...new Set([0, 1, Math.floor(bins / 3), bins - 2, bins - 1])];
    const dft = tried.map((bin) =>
      [Math.cos, Math.sin].map((wave) =>
        samples.reduce((sum, x, n) => sum + x * wave((-2 * Math.PI * bin * n) / length), 0),
      ),
    );
    for (const [precision, lanes, view, tolerance] of [
      [64, 2, 'doubles', 1e-11],
      [32, 4, 'floats', 1e-5],
    ]) {
      const fft = RealFft.of(kernels, length, precision);
      kernels[view](fft.input, lanes * length).set(
        samples.flatMap((x) => [1, 2, 3, 4].slice(0, lanes).map((lane) => lane * x)),
      );
      const points = kernels[view](fft.transform(), 2 * lanes * bins);
      const errors = tried.flatMap((bin, at) =>
        [0, 1].map((part) => points[(2 * bin + part + 1) * lanes - 1] / lanes - dft[at][part]),
      );
      expect(Math.max(...errors.map(Math.abs))).toBeLessThan(tolerance * Math.sqrt(length));
    }
  },
);

test('eigenvalues are found again after a rotation, repeated and zero ones too', () => {
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom(0, 1e-6, 0.5, 1, 1, 7, 30), { minLength: 1, maxLength: 24, size: 'max' }),
      fc.nat(),
      (values, seed) => {
        const random = new Random(seed);
        let matrix = values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));
        for (let turn = 0; turn < seed % 4; turn++) {
          const v = noise(values.length, random);
          const dot = (row) => row.reduce((sum, x, at) => sum + x * v[at], 0);
          const reflect = (rows) => rows.map((row) => row.map((x, at) => x - (2 * dot(row) * v[at]) / dot(v)));
          const half = reflect(matrix);
          matrix = reflect(half.map((_, i) => half.map((row) => row[i])));
        }
        const triangle = new Float64Array(triangleIndex(values.length, 0));
        matrix.forEach((row, i) => triangle.set(row.slice(0, i + 1), triangleIndex(i, 0)));
        const found = symmetricEigenvalues(kernels, triangle, [...values.keys()]);
        values.toSorted((a, b) => b - a).forEach((value, rank) => expect(found[rank]).toBeCloseTo(value, 11));
      },
    ),
  );
});
