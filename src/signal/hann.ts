import type { Kernels } from './Kernels.js';

/** The address of the periodic Hann taper, SciPy's default for spectra, and the sum of its squares. */
export function hann(kernels: Kernels, length: number): { address: number; energy: number } {
  return kernels.plan(`hann ${length}`, () => {
    const taper = Float64Array.from({ length }, (_, at) => 0.5 - 0.5 * Math.cos((2 * Math.PI * at) / length));
    return { address: kernels.table(taper), energy: taper.reduce((sum, value) => sum + value * value, 0) };
  });
}
