import type { Method } from '../../Method.js';

export const externalMethods: Method[] = [];
