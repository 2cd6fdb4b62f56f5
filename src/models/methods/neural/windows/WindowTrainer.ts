import { formatDuration } from '../../../../core/duration.js';
import { type Examples, filterExamples } from '../../../../evaluation/examples.js';
import type { FitInput } from '../../../Method.js';
import { sizeOf } from '../../../neural/Dataset.js';
import type { Labelled } from '../../../neural/Labelled.js';
import { loadRuntime } from '../../../neural/loadRuntime.js';
import { prepareWeights } from '../../../neural/prepareWeights.js';
import { type TrainedNetwork, trainNetwork } from '../../../neural/trainNetwork.js';
import { epochsFor } from '../bestEpochs.js';
import { requireBothClasses, validationSample } from '../sampling.js';
import type { TrainingParams } from '../trainingParameters.js';
import { windowExamples } from './coveredWindows.js';
import type { WindowLayout } from './WindowLayout.js';
import type { WindowModel, WindowNetwork } from './WindowModel.js';
import { WindowSample } from './WindowSample.js';
import { isUsable, scaleWindows, WindowMoments, type WindowScaler } from './WindowScaler.js';

/** The training windows kept in memory. Validation keeps a quarter as much. */
export const HELD_BYTES = 768 * 2 ** 20;
/** Cleanly parted classes lower the loss for ever, by ever less. */
const TOLERANCE = 0.005;

export interface WindowPlan extends WindowNetwork {
  readonly name: string;
  readonly layout: WindowLayout;
  readonly settings: TrainingParams;
  /** The windows to learn from, by their ends. */
  readonly examples: Examples;
  /** Where those ends lie on a finer grid than the layout's. */
  readonly exampleHop?: number;
}

type Input = Omit<FitInput<unknown>, 'params' | 'train'>;

export function exampleLayout({ layout, exampleHop = layout.request.hop }: WindowPlan): WindowLayout {
  return { ...layout, request: { ...layout.request, hop: exampleHop } };
}

export function checkExamples({ name, layout }: WindowPlan, examples: Examples): Examples {
  return requireBothClasses(name, `${formatDuration(layout.request.window)} of usable EEG`, examples);
}

export function validationWindows(
  { layout, examples }: WindowPlan,
  { history, protocol, validation }: Pick<Input, 'history' | 'protocol' | 'validation'>,
): Examples {
  return validationSample(windowExamples(history, layout.request, validation, protocol.step), examples.times.length);
}

/** Reads a sample of windows once, and trains a network on it, or on parts of it. */
export class WindowTrainer {
  private constructor(
    private readonly plan: WindowPlan,
    private readonly input: Input,
    private readonly scaler: WindowScaler,
    readonly sample: WindowSample,
    private readonly validation: WindowSample,
  ) {}

  /** `at` is the fit's progress while it reads. */
  static async open(plan: WindowPlan, input: Input, at: number): Promise<WindowTrainer> {
    const { name, layout, network, moreInputs, settings } = plan;
    const { history, services } = input;
    checkExamples(plan, plan.examples);
    // A network too big for memory is refused before any EEG is read.
    const blank = { shape: [1, ...layout.shape], values: new Float32Array(sizeOf(layout.shape)) };
    prepareWeights(
      await loadRuntime(),
      network,
      [blank, ...(moreInputs?.([0]) ?? [])],
      input.random,
      settings.batchSize,
    );

    const progress = (share: number): void =>
      services.progress(at, `${name}: reading windows, ${Math.round(100 * share)}%`);
    const moments = new WindowMoments(layout);
    const admit = (row: Float32Array): boolean => moments.add(row);
    const sample = await WindowSample.read(history, exampleLayout(plan), plan.examples, {
      bytes: HELD_BYTES,
      admit,
      progress,
    });
    checkExamples(plan, sample.examples);
    const scaler = moments.scaler();
    const validation = await WindowSample.read(history, layout, validationWindows(plan, input), {
      bytes: HELD_BYTES / 4,
      admit: (row) => isUsable(scaler, row),
      progress,
    });
    return new WindowTrainer(plan, input, scaler, sample, validation);
  }

  /** `part` names and picks some of the windows. */
  async train(
    progress: readonly [number, number],
    part?: { readonly name: string; keep(end: number): boolean },
  ): Promise<{ model: WindowModel; trained: TrainedNetwork }> {
    const { plan, input, sample, validation, scaler } = this;
    const name = part ? `${plan.name}, ${part.name}` : plan.name;
    const trained = await trainNetwork({
      ...plan.settings,
      epochs: epochsFor(plan.name, plan.settings, input.tuned),
      name,
      network: plan.network,
      train: this.labelled(sample, part ? filterExamples(sample.examples, part.keep) : sample.examples),
      validation: this.labelled(validation, validation.examples),
      balance: 'resample',
      tolerance: TOLERANCE,
      random: input.random.fork(name),
      services: input.services,
      progress,
    });
    return { model: { layout: plan.layout, scaler, weights: trained.weights }, trained };
  }

  private labelled(sample: WindowSample, { times, labels }: Examples): Labelled {
    const { layout, moreInputs } = this.plan;
    return {
      targets: labels,
      data: {
        size: times.length,
        load: async (indexes) => {
          const ends = indexes.map((index) => times[index]);
          return [scaleWindows(layout, this.scaler, await sample.rows(ends)), ...(moreInputs?.(ends) ?? [])];
        },
      },
    };
  }
}
