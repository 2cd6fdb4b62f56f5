import { SECOND } from '../core/duration.js';
import { ProdromeError } from '../core/errors.js';
import type { FeatureRequest, FeatureSpec } from '../core/featureTable.js';
import { parseParameters } from '../core/parameters.js';
import { Registry } from '../core/Registry.js';
import type { FeatureKind } from './FeatureKind.js';
import { counts } from './kinds/counts.js';
import { rhythms } from './kinds/rhythms.js';

export const featureKinds = new Registry<FeatureKind>('feature kind', 'UNKNOWN_FEATURE_KIND', [counts, rhythms]);

export function resolveFeatureSpec(request: FeatureRequest): FeatureSpec {
  const kind = featureKinds.get(request.kind);
  const window = request.window ?? kind.defaultWindow;
  const hop = request.hop ?? (request.window == null ? kind.defaultHop : undefined) ?? window;
  if (window < SECOND || hop < SECOND) {
    throw new ProdromeError('BAD_USER_INPUT', 'The window and the hop must each be at least 1s.', 'spec');
  }
  const params = parseParameters(kind.parameters, request.params, kind.name);
  return { kind: kind.name, window, hop, channels: request.channels ?? null, params };
}
