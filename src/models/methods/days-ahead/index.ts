import type { Method } from '../../Method.js';

export const daysAheadMethods: Method[] = [];
