import { ApolloServer } from '@apollo/server';
import {
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { expressMiddleware } from '@as-integrations/express5';
import type { Request, RequestHandler } from 'express';
import { GraphQLError, type GraphQLSchema } from 'graphql';
import type { Context } from '../resolvers/Context.js';
import { formatError } from '../resolvers/formatError.js';

/** The only file that knows Apollo. */
export async function graphqlHandler(
  schema: GraphQLSchema,
  contextOf: (request: Request) => Context,
): Promise<{ handler: RequestHandler; stop(): Promise<void> }> {
  const apollo = new ApolloServer<Context>({
    schema,
    introspection: true,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    // The landing page needs a CDN, and nothing about patients may be reported anywhere.
    plugins: [
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
    ],
    formatError: (formatted, error) =>
      error instanceof GraphQLError ? formatError(error, console.error, String(formatted.extensions?.code)) : formatted,
  });
  await apollo.start();
  return {
    handler: expressMiddleware(apollo, { context: ({ req }) => Promise.resolve(contextOf(req)) }),
    stop: () => apollo.stop(),
  };
}
