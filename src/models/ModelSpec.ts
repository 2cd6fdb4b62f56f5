import { ProdromeError } from '../core/errors.js';
import { type Params, parseParameters } from '../core/parameters.js';
import type { Method } from './Method.js';
import { methods } from './methods.js';

export type FeatureDynamics = 'LINEAR' | 'QUADRATIC' | 'KNN' | 'MLP' | 'KOOPMAN' | 'AUTO';

export interface ModelRequest {
  readonly method: string;
  readonly params?: unknown;
  readonly featureDynamics?: FeatureDynamics | null;
  readonly riskDynamics?: boolean | null;
  readonly seed?: number | null;
}

/** A request with every default filled in, so that equal models have equal specs. */
export interface ModelSpec {
  readonly method: string;
  readonly params: Params;
  readonly featureDynamics: FeatureDynamics | null;
  readonly riskDynamics: boolean;
  readonly seed: number;
}

/** The method that a spec runs. */
export function methodOf(spec: Pick<ModelSpec, 'method' | 'featureDynamics' | 'riskDynamics'>): Method {
  if (spec.featureDynamics || spec.riskDynamics) {
    throw new ProdromeError('BAD_USER_INPUT', `${spec.method} takes no featureDynamics or riskDynamics.`, 'spec');
  }
  return methods.get(spec.method);
}

export function resolveModelSpec(request: ModelRequest): ModelSpec {
  const choice = {
    method: request.method,
    featureDynamics: request.featureDynamics ?? null,
    riskDynamics: request.riskDynamics ?? false,
  };
  const params = parseParameters(methodOf(choice).parameters, request.params, request.method);
  return { ...choice, params, seed: request.seed ?? 0 };
}
