import type { Step } from '../Task.js';
import { featureBlockStep } from './blocks/featureBlockStep.js';

export const featureSteps: Step[] = [featureBlockStep];
