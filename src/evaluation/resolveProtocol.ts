import { SECOND } from '../core/duration.js';
import { ProdromeError } from '../core/errors.js';
import { presets } from './presets.js';
import type { Protocol, ProtocolRequest } from './Protocol.js';

const DEFAULTS: Omit<Protocol, 'preset' | 'step' | 'window'> = {
  leadTime: 0,
  leadGap: 0,
  testFrom: null,
  split: 'BY_TIME',
  trainShare: 0.6,
  validationShare: null,
  folds: null,
  refitEvery: null,
  postictal: 0,
  interictalMargin: 0,
  preictal: null,
  skipAfterImplant: 0,
  target: 'SEIZURE',
  warnFromIssue: true,
  threshold: null,
};

function check(holds: boolean, field: string, rule: string): void {
  if (!holds) throw new ProdromeError('BAD_USER_INPUT', `protocol.${field} ${rule}.`, `protocol.${field}`);
}

/** The preset (by default `fallbackPreset`) with the request's fields laid over it, checked. */
export function resolveProtocol(request: ProtocolRequest | null | undefined, fallbackPreset: string): Protocol {
  const preset = presets.get(request?.preset ?? fallbackPreset);
  const given = Object.fromEntries(Object.entries(request ?? {}).filter(([, value]) => value != null));
  const protocol: Protocol = { ...DEFAULTS, ...preset.fields, ...given, preset: preset.name };
  const { trainShare, validationShare, threshold, refitEvery, preictal, folds } = protocol;
  check(protocol.step >= SECOND, 'step', 'must be at least 1s');
  check(protocol.window > 0, 'window', 'must be longer than 0');
  check(trainShare > 0 && trainShare < 1, 'trainShare', `must lie between 0 and 1, and is ${trainShare}`);
  check(
    validationShare === null || (validationShare > 0 && trainShare + validationShare < 1),
    'validationShare',
    `must be above 0 and leave something to test beside a trainShare of ${trainShare}`,
  );
  check(threshold === null || (threshold >= 0 && threshold <= 1), 'threshold', 'must lie from 0 to 1');
  check(refitEvery === null || refitEvery >= protocol.step, 'refitEvery', 'must be at least one step');
  check(folds === null || folds >= 2, 'folds', 'must be at least 2');
  check(
    preictal === null || preictal.from > preictal.to,
    'preictal',
    'is measured back from onset: "from" must exceed "to"',
  );
  return protocol;
}
