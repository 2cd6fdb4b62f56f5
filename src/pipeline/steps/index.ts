import { segmentsStep } from '../segments/segmentsStep.js';
import type { Step } from '../Task.js';
import { evaluationStep } from './evaluationStep.js';
import { intervalsStep } from './intervalsStep.js';
import { modelStep } from './modelStep.js';
import { riskStep } from './riskStep.js';
import { sharedScoresStep } from './sharedScoresStep.js';
import { shuffledStep } from './shuffledStep.js';

export const forecastSteps: Step[] = [
  modelStep,
  evaluationStep,
  riskStep,
  sharedScoresStep,
  intervalsStep,
  shuffledStep,
  segmentsStep,
];
