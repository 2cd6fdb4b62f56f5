import type { Form } from './Form.js';
import { knn } from './knn.js';
import { koopman, mlp } from './networks.js';
import { linear, quadratic } from './polynomial.js';

export type FormName = 'LINEAR' | 'QUADRATIC' | 'KNN' | 'MLP' | 'KOOPMAN';

/** From the simplest, which wins a tie. */
export const FORMS: Readonly<Record<FormName, Form>> = {
  LINEAR: linear,
  QUADRATIC: quadratic,
  KNN: knn,
  MLP: mlp,
  KOOPMAN: koopman,
};
