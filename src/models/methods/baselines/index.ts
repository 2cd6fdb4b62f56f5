import type { Method } from '../../Method.js';
import { baseRate } from './baseRate.js';
import { countsLogistic } from './countsLogistic.js';
import { hourOfDay } from './hourOfDay.js';
import { movingAverage } from './movingAverage.js';
import { poissonChance } from './poissonChance.js';

export const baselineMethods: Method[] = [baseRate, movingAverage, hourOfDay, poissonChance, countsLogistic];
