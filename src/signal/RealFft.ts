import { type ComplexFft, complexFft, POINT_BYTES, unitRoots } from './complexFft.js';
import type { Kernels, Precision } from './Kernels.js';

/** The unscaled spectrum of real signals of one length, two at a time in double precision and four in single. */
export class RealFft {
  /** Where to write the samples, a vector for each instant. */
  readonly input: number;
  private readonly spare: number;
  private readonly roots: number;
  private readonly complex: ComplexFft;
  private readonly unpack: Kernels['run']['unpack64'];

  private constructor(
    private readonly kernels: Kernels,
    readonly length: number,
    precision: Precision,
  ) {
    // An even number of samples is transformed as half as many complex points.
    const points = length % 2 === 0 ? length / 2 : length;
    this.input = kernels.reserve((points + 1) * POINT_BYTES);
    this.spare = kernels.reserve((points + 1) * POINT_BYTES);
    this.roots = kernels.table(
      unitRoots(Math.floor(length / 4) + 1, (k) => k / length).map((part) => part / 2),
      precision,
    );
    this.complex = complexFft(kernels, points, precision);
    this.unpack = kernels.run[`unpack${precision}`];
  }

  static of(kernels: Kernels, length: number, precision: Precision = 64): RealFft {
    return kernels.plan(`real fft ${length} ${precision}`, () => new RealFft(kernels, length, precision));
  }

  /** Consumes the input, and gives the address of its spectrum, from 0 Hz to Nyquist. */
  transform(): number {
    const { input, spare, length } = this;
    if (length % 2 === 1) {
      this.kernels.run.widenLanes(spare, input, length);
      return this.complex(spare, input);
    }
    const spectrum = this.complex(input, spare);
    this.unpack(spectrum, length / 2, this.roots);
    return spectrum;
  }
}
