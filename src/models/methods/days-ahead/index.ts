import type { Method } from '../../Method.js';
import { dLinear } from './dLinear.js';
import { gruLstm } from './gruLstm.js';
import { laggedGlm, laggedLogistic, laggedPoisson, laggedSvm } from './laggedMethods.js';
import { patchTst } from './patchTst.js';
import { seizureFormer } from './seizureFormer.js';

export const daysAheadMethods: Method[] = [
  seizureFormer,
  laggedGlm,
  laggedPoisson,
  laggedLogistic,
  laggedSvm,
  dLinear,
  gruLstm,
  patchTst,
];
