import type { Method } from '../../Method.js';
import { circadianLogistic } from './circadianLogistic.js';
import { criticalSlowing } from './criticalSlowing.js';
import { forestCorrelation } from './forestCorrelation.js';
import { knnPower } from './knnPower.js';
import { logisticPower } from './logisticPower.js';
import { shiaoSvm } from './shiao/shiaoSvm.js';
import { svmCorrelation } from './svmCorrelation.js';

export const classicalMethods: Method[] = [
  shiaoSvm,
  knnPower,
  logisticPower,
  svmCorrelation,
  forestCorrelation,
  circadianLogistic,
  criticalSlowing,
];
