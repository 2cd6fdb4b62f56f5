import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { batchesOf, type Dataset, indexesTo } from './Dataset.js';
import { loadRuntime } from './loadRuntime.js';
import { type Network, Scope, type Weights } from './Scope.js';

/** The outputs for every example, row by row. On WASM a row's result does not depend on its batch. */
export async function runNetwork(
  network: Network,
  weights: Weights,
  data: Dataset,
  batchSize = 64,
): Promise<Float32Array> {
  const runtime = await loadRuntime();
  let outputs = new Float32Array();
  for (const indexes of batchesOf(indexesTo(data.size), batchSize)) {
    const inputs = await data.load(indexes);
    const batch = runtime.tf.tidy(() => {
      const scope = new Scope(runtime, weights);
      return network(
        scope,
        inputs.map((input) => scope.tensor(input)),
      ).dataSync();
    });
    const width = batch.length / indexes.length;
    if (indexes[0] === 0) outputs = new Float32Array(data.size * width);
    outputs.set(batch, indexes[0] * width);
    await yieldToEvents();
  }
  return outputs;
}
