import { writeFileSync } from 'node:fs';
import { buildSchema, printSdl } from '../dist/resolvers/buildSchema.js';

writeFileSync('schema.graphql', printSdl(buildSchema()));
