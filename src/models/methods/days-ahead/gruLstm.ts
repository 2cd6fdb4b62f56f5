import { z } from 'zod';
import { dense } from '../../neural/layers/dense.js';
import { dropout } from '../../neural/layers/dropout.js';
import { gru } from '../../neural/layers/gru.js';
import { lstm } from '../../neural/layers/lstm.js';
import type { Network } from '../../neural/Scope.js';
import { dropoutParameter, networkMethod, trainingParameters } from './networkMethod.js';

const parameters = trainingParameters.extend({
  units: z.int().min(1).max(512).default(32).describe('In each of the two layers.'),
  dropout: dropoutParameter,
});

/** A GRU (Cho 2014) over the days, an LSTM over its states, and a logit from the LSTM's last. */
export function gruLstmNetwork({ units, dropout: rate }: z.infer<typeof parameters>): Network {
  return (scope, [series]) => {
    const states = gru(scope, 'gru', scope.tf.transpose(series, [0, 2, 1]), { units, sequence: true });
    const last = lstm(scope, 'lstm', dropout(scope, states, rate), { units });
    return dense(scope, 'head', dropout(scope, last, rate), 1);
  };
}

export const gruLstm = networkMethod({
  name: 'gru-lstm',
  description: 'A GRU and then an LSTM over daily counts.',
  parameters,
  departures: ['The paper gives only the name; the order of the layers and their size are ours.'],
  network: gruLstmNetwork,
});
