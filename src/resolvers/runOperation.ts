import { type FormattedExecutionResult, graphql, type GraphQLSchema } from 'graphql';
import type { Context } from './Context.js';
import { formatError } from './formatError.js';

/** Runs a query or mutation without a server. */
export async function runOperation(
  schema: GraphQLSchema,
  context: Context,
  source: string,
  variables?: Record<string, unknown>,
): Promise<FormattedExecutionResult> {
  const { errors, ...result } = await graphql({ schema, source, variableValues: variables, contextValue: context });
  await context.trail.flush();
  const codeOf = (message: string): string | undefined =>
    message.startsWith('Syntax Error')
      ? 'GRAPHQL_PARSE_FAILED'
      : message.startsWith('Variable "$')
        ? 'BAD_USER_INPUT'
        : undefined;
  return errors
    ? { errors: errors.map((error) => formatError(error, console.error, codeOf(error.message))), ...result }
    : result;
}
