import type { Method } from '../../Method.js';
import { cosp } from './cosp/cosp.js';
import { payneCnn } from './payne/payneCnn.js';
import { payneCombination } from './payne/payneCombination.js';
import { payneLstm } from './payne/payneLstm.js';
import { payneTimeOfDay } from './payne/payneTimeOfDay.js';
import { SCALES } from './payne/scales.js';
import { spectrogramCnn } from './spectrogram/spectrogramCnn.js';
import { spectrogramTransformer } from './spectrogram/spectrogramTransformer.js';

export const neuralMethods: Method[] = [
  cosp,
  payneCnn,
  ...SCALES.map(payneLstm),
  payneTimeOfDay,
  payneCombination,
  spectrogramCnn,
  spectrogramTransformer,
];
