import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse, validate } from 'graphql';
import { expect, it } from 'vitest';
import { referencePage } from '../../scripts/reference.js';
import { buildSchema } from '../../src/resolvers/buildSchema.js';
import { PROJECT } from '../support/folders.js';
import { GALLERY, PAGES } from './blocks.js';

it('has the reference that the registries give (npm run generate)', () => {
  expect(readFileSync(join(PROJECT, 'docs/reference.md'), 'utf8')).toBe(referencePage());
});

it('holds only queries that fit the schema', () => {
  const schema = buildSchema();
  const queries = [...PAGES, GALLERY].flatMap(({ path, blocks }) =>
    blocks.filter(({ language }) => language === 'graphql').map(({ text }) => [path, text]),
  );
  expect(queries.length).toBeGreaterThan(30);
  expect(
    queries.flatMap(([path, text]) => validate(schema, parse(text)).map(({ message }) => `${path}: ${message}`)),
  ).toEqual([]);
});

it('links only to files and headings that exist', () => {
  const anchorsOf = (text) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap(({ path, text }) =>
    [...text.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, file, anchor]) => {
      const target = join(PROJECT, file ? join(dirname(path), file) : path);
      return existsSync(target) && (!anchor || anchorsOf(readFileSync(target, 'utf8')).includes(anchor))
        ? []
        : `${path}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
