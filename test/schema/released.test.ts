import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema as parseSdl, findBreakingChanges, findDangerousChanges } from 'graphql';
import { describe, expect, it } from 'vitest';
import { buildSchema, printSdl } from '../../src/resolvers/buildSchema.js';
import { PROJECT } from '../support/folders.js';

const RELEASES = join(PROJECT, 'test/schema/fixtures');
const current = printSdl(buildSchema());

/** What would fail a client's query, or change its meaning. */
function breaks(releasedSdl, sdl) {
  const [released, changed] = [parseSdl(releasedSdl), parseSdl(sdl)];
  const defaults = findDangerousChanges(released, changed).filter(({ type }) => type === 'ARG_DEFAULT_VALUE_CHANGE');
  return [...findBreakingChanges(released, changed), ...defaults].map(({ description }) => description);
}

describe('the schema', () => {
  it.each(readdirSync(RELEASES))('breaks no client of release %s', (file) => {
    expect(breaks(readFileSync(join(RELEASES, file), 'utf8'), current)).toEqual([]);
  });

  it('would break one by renaming a field or changing a default', () => {
    expect(breaks(current, current.replace('  timeZone: String!', '  zone: String!'))).toEqual([
      expect.stringContaining('timeZone was removed'),
    ]);
    expect(breaks(current, current.replace('first: Int = 100', 'first: Int = 10'))).toEqual([
      expect.stringContaining('from 100 to 10'),
    ]);
  });
});
