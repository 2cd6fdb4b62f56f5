import 'reflect-metadata';
import { type GraphQLSchema, lexicographicSortSchema, printSchema } from 'graphql';
import { buildSchemaSync } from 'type-graphql';
import { cohortResolvers } from './cohorts/index.js';
import { cycleResolvers } from './cycles/index.js';
import { estimateResolvers } from './estimates/index.js';
import { featureResolvers } from './features/index.js';
import { forecastResolvers } from './forecasts/index.js';
import { liveResolvers } from './live/index.js';
import { recordingResolvers } from './recordings/index.js';

export function buildSchema(): GraphQLSchema {
  return buildSchemaSync({
    resolvers: [
      ...cohortResolvers,
      ...recordingResolvers,
      ...featureResolvers,
      ...forecastResolvers,
      ...estimateResolvers,
      ...cycleResolvers,
      ...liveResolvers,
    ],
    validate: false,
  });
}

export function printSdl(schema: GraphQLSchema): string {
  return `${printSchema(lexicographicSortSchema(schema))}\n`;
}
