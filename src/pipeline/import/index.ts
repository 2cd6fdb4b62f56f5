import type { Action } from '../Task.js';
import { importAction } from './importAction.js';

export const importActions: Action[] = [importAction];
