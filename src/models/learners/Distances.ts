import { type Matrix, rowOf } from '../../core/Matrix.js';
import { padded, Workspace } from './Workspace.js';

/** The length that each row is scaled to, so that no product of two overflows 32 bits. */
const LENGTH = 32_000;
const PANEL = 8;
const GROUP = 4;
const QUERIES_AT_ONCE = 64;
/** The reference rows that a block of queries meets in turn, sized to stay in the processor's cache. */
const BYTES_AT_ONCE = 2 ** 18;

interface Scaled {
  /** A stored step, in the inputs' units. */
  readonly unit: number;
  readonly square: number;
}

/**
 * Squared Euclidean distances to a fixed set of rows, none with a missing value. Rows are centred and rounded to 16
 * bits, each on its own scale: a distance is right to about 1e-4 of the product of the two rows' lengths, and never
 * depends on what else is asked.
 */
export class Distances {
  private readonly workspace: Workspace<'panels' | 'queries' | 'products'>;
  private readonly products: Int32Array;
  private readonly centre: Float64Array;
  private readonly units: Float64Array;
  private readonly squares: Float64Array;
  private readonly pairs: number;

  constructor(private readonly reference: Matrix) {
    const { rowCount, columnCount, values } = reference;
    const [rows, pairs] = [padded(rowCount), Math.ceil(columnCount / 2)];
    this.pairs = pairs;
    this.workspace = new Workspace({ panels: rows * pairs, queries: QUERIES_AT_ONCE * pairs, products: GROUP * rows });
    const { products } = this.workspace.floats;
    this.products = new Int32Array(products.buffer, products.byteOffset, products.length);
    this.centre = new Float64Array(columnCount);
    for (let row = 0; row < rowCount; row++)
      for (let column = 0; column < columnCount; column++) this.centre[column] += values[row * columnCount + column];
    this.centre = this.centre.map((sum) => sum / rowCount);
    [this.units, this.squares] = [new Float64Array(rowCount), new Float64Array(rowCount)];
    for (let row = 0; row < rowCount; row++)
      ({ unit: this.units[row], square: this.squares[row] } = this.store(rowOf(reference, row), 'panels', row, PANEL));
  }

  /** From one of the reference rows to all of them. */
  fromReference(row: number, out: Float32Array): void {
    const { kernels, floats } = this.workspace;
    const scaled = this.store(rowOf(this.reference, row), 'queries', 0, 1);
    kernels.rowProducts(
      this.products.byteOffset,
      floats.queries.byteOffset,
      floats.panels.byteOffset,
      padded(out.length),
      this.pairs,
    );
    this.convert(scaled, 0, 0, out);
  }

  /** Hands over each query's distances, a run of reference rows at a time, starting at `first`. The array is reused. */
  scan(queries: Matrix, visit: (query: number, first: number, distances: Float32Array) => void): void {
    const { kernels, floats } = this.workspace;
    const { pairs, reference } = this;
    const run = padded(Math.ceil(BYTES_AT_ONCE / (4 * pairs)));
    const buffer = new Float32Array(Math.min(run, reference.rowCount));
    for (let start = 0; start < queries.rowCount; start += QUERIES_AT_ONCE) {
      const block = Array.from({ length: Math.min(QUERIES_AT_ONCE, queries.rowCount - start) }, (_, slot) =>
        this.store(rowOf(queries, start + slot), 'queries', slot, GROUP),
      );
      for (let first = 0; first < reference.rowCount; first += run) {
        const out = buffer.subarray(0, reference.rowCount - first);
        const [panels, rows] = [floats.panels.byteOffset + 4 * first * pairs, padded(out.length)];
        block.forEach((scaled, slot) => {
          if (slot % GROUP === 0)
            kernels.panelProducts(
              this.products.byteOffset,
              floats.queries.byteOffset + 4 * slot * pairs,
              panels,
              rows,
              pairs,
            );
          this.convert(scaled, (slot % GROUP) * rows, first, out);
          visit(start + slot, first, out);
        });
      }
    }
  }

  private convert({ unit, square }: Scaled, offset: number, first: number, out: Float32Array): void {
    const { products, units, squares } = this;
    for (let at = 0; at < out.length; at++)
      out[at] = square + squares[first + at] - 2 * unit * units[first + at] * products[offset + at];
  }

  /** Writes a row into its slot, among groups of `interleaved` rows. */
  private store(
    row: Float32Array | Float64Array,
    area: 'panels' | 'queries',
    slot: number,
    interleaved: number,
  ): Scaled {
    const { centre, pairs } = this;
    const { buffer, byteOffset } = this.workspace.floats[area];
    const lane = slot % interleaved;
    const target = new Int16Array(buffer, byteOffset + 4 * ((slot - lane) * pairs + lane));
    let square = 0;
    for (let column = 0; column < row.length; column++) square += (row[column] - centre[column]) ** 2;
    const scale = square > 0 ? LENGTH / Math.sqrt(square) : 0;
    for (let column = 0; column < 2 * pairs; column++) {
      target[(column & ~1) * interleaved + (column & 1)] =
        column < row.length ? Math.floor((row[column] - centre[column]) * scale + 0.5) : 0;
    }
    return { unit: Math.sqrt(square) / LENGTH, square };
  }
}
