import { type Params, parseParameters } from '../core/parameters.js';
import { type FeatureDynamics, withDynamics } from './dynamics/withDynamics.js';
import type { Method } from './Method.js';
import { methods } from './methods.js';

export type { FeatureDynamics };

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
  const base = methods.get(spec.method);
  return spec.featureDynamics || spec.riskDynamics ? withDynamics(base, spec.featureDynamics, spec.riskDynamics) : base;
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
