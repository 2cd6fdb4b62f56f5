// Writes the committed files that are made from the build.
import { writeFileSync } from 'node:fs';
import { buildSchema, printSdl } from '../dist/resolvers/buildSchema.js';
import { referencePage } from './reference.js';

writeFileSync('schema.graphql', printSdl(buildSchema()));
writeFileSync('docs/reference.md', referencePage());
