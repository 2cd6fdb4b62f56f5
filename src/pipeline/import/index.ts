import type { Action } from '../Task.js';

export const importActions: Action[] = [];
