import type { Protocol } from '../../evaluation/Protocol.js';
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
const TRAINING_VERSION = 1;

export function experimentVersion({ model, protocol }: Experiment): unknown {
  const method = methodOf(model);
  const features = method.features(model.params, protocol).map((request) => featureKinds.get(request.kind).version);
  return [TRAINING_VERSION, method.version, features];
}
