import type { Examples } from '../../../evaluation/examples.js';
import type { Insight } from '../../Insight.js';
import type { Fitted } from '../../Method.js';
import { backendNote } from '../../neural/loadRuntime.js';
import type { TrainedNetwork } from '../../neural/trainNetwork.js';
import { describeClasses } from './sampling.js';

function lossInsight({ trainLoss, validationLoss }: TrainedNetwork): Insight {
  const series = Object.entries({ training: trainLoss, validation: validationLoss }).filter(
    ([, loss]) => loss.length > 0,
  );
  return {
    name: 'loss',
    title: 'Loss by epoch',
    description: 'Cross-entropy with the two classes weighted alike. Guessing gives 0.693.',
    chart: 'LINES',
    rows: { title: 'Examples', labels: series.map(([name]) => name) },
    columns: { title: 'Epoch', labels: trainLoss.map((_, index) => String(index + 1)) },
    valueTitle: 'Loss',
    values: series.map(([, loss]) => loss),
  };
}

/** What a model's card tells of one network's training. */
export async function describeTraining(
  name: string,
  trained: TrainedNetwork,
  examples: Examples,
): Promise<Required<Pick<Fitted<never>, 'tuned' | 'notes' | 'insights'>>> {
  const { bestEpoch, trainLoss, validationLoss } = trained;
  const choice =
    validationLoss.length > 0 ? 'chosen on validation' : 'with no validation examples of both classes to stop by';
  return {
    tuned: { bestEpochs: { [name]: bestEpoch } },
    notes: [
      await backendNote(),
      `Learnt from ${describeClasses(examples)} examples. Kept epoch ${bestEpoch} of ${trainLoss.length}, ${choice}.`,
    ],
    insights: [lossInsight(trained)],
  };
}
