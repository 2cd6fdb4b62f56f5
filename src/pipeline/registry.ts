import { Registry } from '../core/Registry.js';
import { cycleSteps } from './cycles/index.js';
import { estimateSteps } from './estimates/index.js';
import { featureSteps } from './features/index.js';
import { importActions } from './import/index.js';
import { liveActions, liveSteps } from './live/index.js';
import { forecastSteps } from './steps/index.js';
import type { Action, Step } from './Task.js';

export const steps = new Registry<Step>('step', 'NOT_FOUND', [
  ...featureSteps,
  ...forecastSteps,
  ...liveSteps,
  ...cycleSteps,
  ...estimateSteps,
]);
export const actions = new Registry<Action>('action', 'NOT_FOUND', [...importActions, ...liveActions]);
