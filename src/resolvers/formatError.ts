import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import { ProdromeError } from '../core/errors.js';
import { explainFault } from '../core/explainFault.js';

export const INTERNAL_FAULT = 'Something went wrong inside Prodrome. The log has the details.';

/** Gives every error a stable code. What went wrong inside is logged, and never shown. */
export function formatError(
  error: GraphQLError,
  log: (fault: unknown) => void,
  fallbackCode = 'GRAPHQL_VALIDATION_FAILED',
): GraphQLFormattedError {
  const { message, locations, path } = error.toJSON();
  let cause: Error = error;
  while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
  const explained = cause instanceof GraphQLError ? cause : explainFault(cause);
  if (explained !== cause) log(cause);
  if (explained instanceof ProdromeError) {
    return {
      message: explained.message,
      locations,
      path,
      extensions: { code: explained.code, ...(explained.field ? { field: explained.field } : {}) },
    };
  }
  if (cause instanceof GraphQLError)
    return { message, locations, path, extensions: { code: error.extensions.code ?? fallbackCode } };
  log(cause);
  return {
    message: INTERNAL_FAULT,
    locations,
    path,
    extensions: { code: 'INTERNAL_SERVER_ERROR' },
  };
}
