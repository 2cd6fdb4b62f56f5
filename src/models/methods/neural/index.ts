import type { Method } from '../../Method.js';

export const neuralMethods: Method[] = [];
