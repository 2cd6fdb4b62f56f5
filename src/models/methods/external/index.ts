import type { Method } from '../../Method.js';
import { external } from './external.js';

export const externalMethods: Method[] = [external];
