import type { Action } from '../Task.js';

export const liveActions: Action[] = [];
