import { type Examples, filterExamples } from '../../../../evaluation/examples.js';
import type { FitInput } from '../../../Method.js';
import type { Dataset } from '../../../neural/Dataset.js';
import { runNetwork } from '../../../neural/runNetwork.js';
import type { Network, Weights } from '../../../neural/Scope.js';
import { type TrainedNetwork, trainNetwork } from '../../../neural/trainNetwork.js';
import { epochsFor } from '../bestEpochs.js';
import { spreadClasses, validationSample } from '../sampling.js';
import type { TrainingParams } from '../trainingParameters.js';

/** With few examples, an epoch would be too few steps to judge progress by. */
const LEAST_EPOCH_SIZE = 1024;
const TOLERANCE = 0.002;

export function epochSizeOf(examples: number, { maxExamples }: TrainingParams): number {
  return Math.max(examples, Math.min(LEAST_EPOCH_SIZE, maxExamples));
}

/** A network with one small vector a forecast time. */
export interface VectorNetwork {
  readonly network: Network;
  /** Null where the time has none. */
  inputAt(time: number): number[] | null;
}

function datasetAt({ inputAt }: VectorNetwork, times: Float64Array): Dataset {
  return {
    size: times.length,
    async load(indexes) {
      const values = Float32Array.from(indexes.flatMap((index) => inputAt(times[index]) ?? []));
      return [{ shape: [indexes.length, values.length / indexes.length], values }];
    },
  };
}

export function withInputs({ inputAt }: Pick<VectorNetwork, 'inputAt'>, examples: Examples): Examples {
  const has = Array.from(examples.times, (time) => inputAt(time) !== null);
  return filterExamples(examples, (_, index) => has[index]);
}

/** Trains on a sample of the times that have an input, with the preictal ones up-sampled. */
export async function trainOnVectors(
  name: string,
  vectors: VectorNetwork,
  settings: TrainingParams,
  {
    train,
    validation,
    tuned,
    random,
    services,
  }: Pick<FitInput<unknown>, 'train' | 'validation' | 'tuned' | 'random' | 'services'>,
  progress: readonly [number, number],
  fold?: string,
): Promise<{ trained: TrainedNetwork; examples: Examples }> {
  const title = fold ? `${name}, ${fold}` : name;
  const examples = spreadClasses(withInputs(vectors, train), settings.maxExamples);
  const held = validationSample(withInputs(vectors, validation), examples.times.length);
  const trained = await trainNetwork({
    ...settings,
    epochs: epochsFor(name, settings, tuned),
    name: title,
    network: vectors.network,
    train: { data: datasetAt(vectors, examples.times), targets: examples.labels },
    validation: { data: datasetAt(vectors, held.times), targets: held.labels },
    balance: 'resample',
    epochSize: epochSizeOf(examples.times.length, settings),
    tolerance: TOLERANCE,
    random: random.fork(title),
    services,
    progress,
  });
  return { trained, examples };
}

/** The logit at each time; NaN where it has no input. */
export async function scoreVectors(
  vectors: VectorNetwork,
  weights: Weights,
  times: Float64Array,
): Promise<Float64Array> {
  const has = Array.from(times, (time) => vectors.inputAt(time) !== null);
  const logits = await runNetwork(
    vectors.network,
    weights,
    datasetAt(
      vectors,
      times.filter((_, index) => has[index]),
    ),
  );
  let next = 0;
  return times.map((_, index) => (has[index] ? logits[next++] : NaN));
}
