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
      unitRoots(Math.floor(length / 2) + 1, (k) => k / length),
      precision,
    );
    this.complex = complexFft(kernels, points, precision);
    this.unpack = kernels.run[`unpack${precision}`];
  }

  static of(kernels: Kernels, length: number, precision: Precision = 64): RealFft {
    return kernels.plan(`real fft ${length} ${precision}`, () => new RealFft(kernels, length, precision));
  }

  /** Consumes the input, and gives the address of the first `bins` points of its spectrum. */
  transform(bins: number): number {
    const { input, spare, length } = this;
    if (length % 2 === 1) {
      this.kernels.run.widenLanes(spare, input, length);
      return this.complex(spare, input);
    }
    const packed = this.complex(input, spare);
    const spectrum = packed === input ? spare : input;
    this.unpack(spectrum, packed, length / 2, bins, this.roots);
    return spectrum;
  }
}
