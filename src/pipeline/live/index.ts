import type { Action, Step } from '../Task.js';
import { compactAction } from './compactAction.js';
import { issueAction } from './issueAction.js';
import { performanceStep } from './performanceStep.js';

export const liveActions: Action[] = [issueAction, compactAction];
export const liveSteps: Step[] = [performanceStep];
