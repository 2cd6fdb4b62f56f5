import { indexStructureDefinitionBundle, validateResource } from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { expect } from 'vitest';

for (const name of ['types', 'resources']) indexStructureDefinitionBundle(readJson(`fhir/r4/profiles-${name}.json`));

const CODES = {
  'Bundle.type': ['searchset', 'batch-response', 'transaction-response'],
  'CapabilityStatement.status': ['active'],
  'Device.status': ['active', 'inactive'],
  'Group.type': ['person'],
  'Observation.status': ['final'],
  'Procedure.status': ['completed'],
  'RiskAssessment.status': ['final'],
};
const ISSUE_TYPES = /^(invalid|login|forbidden|not-found|not-supported|conflict|too-long|throttled|informational)$/;

function checkElement(value, path) {
  expect([null, ''], path).not.toContain(value);
  if (CODES[path]) expect(CODES[path], path).toContain(value);
  if (path === 'OperationOutcome.issue.code') expect(value).toMatch(ISSUE_TYPES);
  if (/^\d{4}-\d\d-\d\dT/.test(value)) expect(value, path).toMatch(/:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/);
  if (path.endsWith('.id')) expect(value).toMatch(/^[A-Za-z0-9.-]{1,64}$/);
  if (typeof value !== 'object') return;
  expect(Object.keys(value).length, `${path} is empty`).toBeGreaterThan(0);
  for (const [name, inner] of Object.entries(value))
    checkElement(inner, Array.isArray(value) ? path : `${value.resourceType ?? path}.${name}`);
}

/** Against the R4 definitions, and for what their validator lets through: codes, zones and empty elements. */
export function checkResource(resource) {
  const plain = JSON.parse(JSON.stringify(resource));
  expect(validateResource(plain).filter(({ severity }) => severity === 'error')).toEqual([]);
  checkElement(plain, '');
  return plain;
}
