import { canonicalJson } from '../../core/digest.js';
import { ProdromeError } from '../../core/errors.js';
import type { Protocol, ProtocolRequest } from '../../evaluation/Protocol.js';
import { resolveProtocol } from '../../evaluation/resolveProtocol.js';
import { methodOf, type ModelRequest, type ModelSpec, resolveModelSpec } from '../../models/ModelSpec.js';

export interface ComparisonPlan {
  readonly specs: readonly ModelSpec[];
  readonly labels: readonly string[];
  readonly protocol: Protocol;
}

/** The method, and whatever sets the spec apart from its defaults. */
function labelOf(spec: ModelSpec): string {
  const defaults = methodOf(spec).parameters.safeParse({}).data ?? {};
  const settings = Object.entries(spec.params)
    .filter(([name, value]) => canonicalJson(value) !== canonicalJson(defaults[name]))
    .map(([name, value]) => `${name}=${typeof value === 'string' ? value : JSON.stringify(value)}`);
  if (spec.seed !== 0) settings.push(`seed=${spec.seed}`);
  const dynamics = `${spec.featureDynamics ? `+F(${spec.featureDynamics.toLowerCase()})` : ''}${spec.riskDynamics ? '+R' : ''}`;
  return `${spec.method}${dynamics}${settings.length > 0 ? ` (${settings.join(', ')})` : ''}`;
}

export function planComparison(
  requests: readonly ModelRequest[],
  protocol: ProtocolRequest | null | undefined,
): ComparisonPlan {
  if (requests.length === 0)
    throw new ProdromeError('BAD_USER_INPUT', 'A comparison needs at least one method.', 'specs');
  const specs = requests.map(resolveModelSpec);
  const own = [...new Set(specs.map((spec) => methodOf(spec).defaultProtocol))];
  if (own.length > 1 && protocol?.preset == null) {
    const message = `These methods have different protocols of their own (${own.join(', ')}). Name one preset for all of them.`;
    throw new ProdromeError('BAD_USER_INPUT', message, 'protocol');
  }
  const labels = specs.map(labelOf).map((label, index, all) => {
    const earlier = all.slice(0, index).filter((other) => other === label).length;
    return earlier === 0 ? label : `${label} #${earlier + 1}`;
  });
  return { specs, labels, protocol: resolveProtocol(protocol, own[0]) };
}
