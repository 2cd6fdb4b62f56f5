import type { Method } from '../../Method.js';
import { cohortEnsemble } from './cohortEnsemble.js';

export const cohortMethods: Method[] = [cohortEnsemble];
