import { unknownName } from '../../../core/suggest.js';
import type { ResourceKind } from '../ResourceKind.js';
import { devices } from './devices.js';
import { groups } from './groups.js';
import { observations } from './observations.js';
import { patients } from './patients.js';
import { procedures } from './procedures.js';
import { riskAssessments } from './riskAssessments.js';

export const KINDS: readonly ResourceKind[] = [patients, groups, observations, procedures, devices, riskAssessments];

export function kindOf(type: string, code: 'NOT_FOUND' | 'BAD_USER_INPUT' = 'NOT_FOUND'): ResourceKind {
  const kind = KINDS.find((known) => known.type === type);
  if (kind) return kind;
  throw unknownName(
    code,
    'resource type',
    type,
    KINDS.map((known) => known.type),
  );
}
