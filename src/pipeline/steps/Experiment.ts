import { isDuration, parseDuration } from '../../core/duration.js';
import type { Protocol, ProtocolRequest } from '../../evaluation/Protocol.js';
import { resolveProtocol } from '../../evaluation/resolveProtocol.js';
import { featureKinds } from '../../features/featureKinds.js';
import { methodOf, type ModelSpec } from '../../models/ModelSpec.js';

export { isCausal } from '../../evaluation/Protocol.js';

export interface DonorSet {
  readonly cohortId: string;
  /** Of every member's facts. */
  readonly digest: string;
}

/** A method under a protocol, with every default filled in. */
export interface Experiment {
  readonly model: ModelSpec;
  readonly protocol: Protocol;
  readonly donors: DonorSet | null;
}

/** Of labels, splits, validation, calibration and thresholds. */
export const TRAINING_VERSION = 2;

export function experimentVersion({ model, protocol }: Experiment): unknown {
  const method = methodOf(model);
  const features = method.features(model.params, protocol).map((request) => featureKinds.get(request.kind).version);
  return [TRAINING_VERSION, method.version, features];
}

/** How far ahead a spec forecasts its features, where it says. */
export function horizonOf({ featureDynamics, params: { horizon } }: ModelSpec): number | undefined {
  return featureDynamics && typeof horizon === 'string' && isDuration(horizon) ? parseDuration(horizon) : undefined;
}

/** By default the method's own. */
export function protocolFor(model: ModelSpec, request: ProtocolRequest | null | undefined): Protocol {
  return resolveProtocol(request, methodOf(model).defaultProtocol, horizonOf(model));
}
