import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT } from '../support/folders.js';

function filesIn(folder, ending) {
  const names = readdirSync(join(PROJECT, folder), { recursive: true }).filter((name) => name.endsWith(ending));
  return names.sort().map((name) => join(folder, name));
}

const read = (path) => readFileSync(join(PROJECT, path), 'utf8');

/** The manual's pages, each with its fenced blocks. A block's `note` is the word after its language. */
export const PAGES = ['README.md', ...filesIn('docs', '.md')].map((path) => ({
  path,
  text: read(path),
  blocks: [...read(path).matchAll(/^```(\w+) ?(\S*)\n([^]*?)^```/gm)].map(([, language, note, text]) => ({
    language,
    note,
    text,
  })),
}));

export const GALLERY = {
  path: "the explorer's examples",
  blocks: filesIn('web/src/views/explore/examples', '.graphql').map((path) => ({
    language: 'graphql',
    note: '',
    text: read(path),
  })),
};
