/** A tensor outside any backend: row-major, and storable as typed JSON. */
export interface Values {
  readonly shape: readonly number[];
  readonly values: Float32Array;
}

/** Examples that are fetched a batch at a time. */
export interface Dataset {
  readonly size: number;
  /** Each of the network's inputs for these examples, which are its first axis. None may hold NaN. */
  load(indexes: readonly number[]): Promise<Values[]>;
}

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((size, length) => size * length, 1);
}

export function takeExamples({ shape: [, ...shape], values }: Values, indexes: readonly number[]): Values {
  const width = sizeOf(shape);
  const taken = new Float32Array(indexes.length * width);
  indexes.forEach((index, row) => taken.set(values.subarray(index * width, (index + 1) * width), row * width));
  return { shape: [indexes.length, ...shape], values: taken };
}

/** Inputs that are already in memory. */
export function datasetOf(...inputs: Values[]): Dataset {
  const [size] = inputs[0].shape;
  for (const { shape, values } of inputs) {
    if (shape[0] !== size || sizeOf(shape) !== values.length) {
      throw new RangeError(`An input of ${values.length} values has shape [${shape}], for ${size} examples.`);
    }
    if (!values.every(Number.isFinite)) throw new RangeError('A network takes finite inputs only.');
  }
  return { size, load: async (indexes) => inputs.map((input) => takeExamples(input, indexes)) };
}

/** Batches of at most `batchSize` that differ by at most one, so that batch norm never meets a stray example. */
export function batchesOf(indexes: readonly number[], batchSize: number): number[][] {
  const count = Math.ceil(indexes.length / batchSize);
  const edge = (batch: number): number => Math.floor((batch * indexes.length) / count);
  return Array.from({ length: count }, (_, batch) => indexes.slice(edge(batch), edge(batch + 1)));
}

export function indexesTo(size: number): number[] {
  return Array.from({ length: size }, (_, index) => index);
}
