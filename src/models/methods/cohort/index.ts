import type { Method } from '../../Method.js';

export const cohortMethods: Method[] = [];
