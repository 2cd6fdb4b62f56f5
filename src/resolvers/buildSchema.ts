import 'reflect-metadata';
import { type GraphQLSchema, lexicographicSortSchema, printSchema } from 'graphql';
import { buildSchemaSync } from 'type-graphql';
import { accessResolvers } from './access/index.js';
import { applyPolicy } from './applyPolicy.js';
import { cohortResolvers } from './cohorts/index.js';
import { cycleResolvers } from './cycles/index.js';
import { estimateResolvers } from './estimates/index.js';
import { featureResolvers } from './features/index.js';
import { forecastResolvers } from './forecasts/index.js';
import { liveResolvers } from './live/index.js';
import { recordingResolvers } from './recordings/index.js';

const ROOT_DESCRIPTIONS = {
  Query: 'Reads facts and results, and computes results that are not stored. Research software, not a medical device.',
  Mutation: "Changes facts. A fault in what was given comes back in the payload's userErrors.",
  Subscription: 'Events, over WebSocket with the graphql-ws protocol. Research software, not a medical device.',
};

export function buildSchema(): GraphQLSchema {
  const schema = buildSchemaSync({
    resolvers: [
      ...cohortResolvers,
      ...recordingResolvers,
      ...featureResolvers,
      ...forecastResolvers,
      ...estimateResolvers,
      ...cycleResolvers,
      ...liveResolvers,
      ...accessResolvers,
    ],
    validate: false,
    // The library demands one, though every subscription here brings its own stream.
    pubSub: { publish() {}, async *subscribe() {} },
  });
  for (const [name, description] of Object.entries(ROOT_DESCRIPTIONS))
    Object.assign(schema.getType(name) ?? {}, { description });
  return applyPolicy(schema);
}

export function printSdl(schema: GraphQLSchema): string {
  return `${printSchema(lexicographicSortSchema(schema))}\n`;
}
