import type { Step } from '../Task.js';
import { featureBlockStep } from './featureBlockStep.js';

export const featureSteps: Step[] = [featureBlockStep];
