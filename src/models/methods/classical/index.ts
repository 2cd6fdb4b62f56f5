import type { Method } from '../../Method.js';

export const classicalMethods: Method[] = [];
