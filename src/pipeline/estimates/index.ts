import type { Step } from '../Task.js';
import { estimateStep } from './estimateStep.js';

export const estimateSteps: Step[] = [estimateStep];
