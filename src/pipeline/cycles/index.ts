import type { Step } from '../Task.js';
import { cyclesStep } from './cyclesStep.js';

export const cycleSteps: Step[] = [cyclesStep];
