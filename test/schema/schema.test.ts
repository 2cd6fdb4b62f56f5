import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  buildSchema as parseSdl,
  findBreakingChanges,
  findDangerousChanges,
  isIntrospectionType,
  isSpecifiedScalarType,
} from 'graphql';
import { expect, it } from 'vitest';
import { buildSchema, printSdl } from '../../src/resolvers/buildSchema.js';
import { describeWithShared, PROJECT, sharedPath } from '../support/folders.js';

const schema = buildSchema();

it('is the schema that schema.graphql shows (npm run generate)', () => {
  expect(readFileSync(join(PROJECT, 'schema.graphql'), 'utf8')).toBe(printSdl(schema));
});

it('describes every type, field, argument and enum value', () => {
  const types = Object.values(schema.getTypeMap()).filter(
    (type) => !isIntrospectionType(type) && !isSpecifiedScalarType(type),
  );
  const parts = types.flatMap((type) => [
    [type.name, type],
    ...(type.getValues?.() ?? []).map((value) => [`${type.name}.${value.name}`, value]),
    ...Object.values(type.getFields?.() ?? {}).flatMap((field) => [
      [`${type.name}.${field.name}`, field],
      ...(field.args ?? []).map((argument) => [`${type.name}.${field.name}(${argument.name})`, argument]),
    ]),
  ]);
  expect(parts.length).toBeGreaterThan(300);
  expect(parts.filter(([, part]) => !part.description).map(([name]) => name)).toEqual([]);
});

describeWithShared('against the core contract', () => {
  it('breaks none of its queries, and changes none of its defaults', () => {
    const core = parseSdl(readFileSync(sharedPath('api.graphql'), 'utf8'));
    const ours = parseSdl(printSdl(schema));
    const changedDefaults = findDangerousChanges(core, ours).filter(({ type }) => type === 'ARG_DEFAULT_VALUE_CHANGE');
    expect([...findBreakingChanges(core, ours), ...changedDefaults].map(({ description }) => description)).toEqual([]);
  });
});
