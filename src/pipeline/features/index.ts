import type { Step } from '../Task.js';
import { featureBlockStep } from './blocks/featureBlockStep.js';
import { featureSetStep } from './sets/featureSetStep.js';

export const featureSteps: Step[] = [featureBlockStep, featureSetStep];
