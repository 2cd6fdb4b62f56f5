import type { Step } from '../Task.js';
import { evaluationStep } from './evaluationStep.js';
import { modelStep } from './modelStep.js';
import { riskStep } from './riskStep.js';
import { sharedScoresStep } from './sharedScoresStep.js';

export const forecastSteps: Step[] = [modelStep, evaluationStep, riskStep, sharedScoresStep];
