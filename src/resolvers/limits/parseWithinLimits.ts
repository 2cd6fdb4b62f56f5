import { type DocumentNode, getOperationAST, GraphQLError, type GraphQLSchema, parse } from 'graphql';
import { LimitExceeded } from '../../core/errors.js';
import type { Settings } from '../../core/settings.js';
import { checkShape, tooDeep } from './checkShape.js';
import { costOf } from './costOf.js';

const TOKENS_PER_FIELD = 10;

export interface OperationRequest {
  readonly query: string;
  readonly operationName?: string | null;
  readonly variables?: Record<string, unknown> | null;
}

function parseBounded(query: string, settings: Settings): DocumentNode {
  const maxTokens = TOKENS_PER_FIELD * settings.PRODROME_MAX_FIELDS;
  try {
    return parse(query, { maxTokens });
  } catch (error) {
    // The parser recurses, and runs out of stack first.
    if (error instanceof RangeError) throw tooDeep(settings);
    if (!(error instanceof GraphQLError && error.message.includes(`${maxTokens} tokens`))) throw error;
    const fault = `The document is past the size limit of ${maxTokens} tokens`;
    throw new LimitExceeded('PRODROME_MAX_FIELDS', fault, 'Pass data as variables.');
  }
}

/** Parses a request, and refuses it before any work is done if it is past a limit. */
export function parseWithinLimits(schema: GraphQLSchema, request: OperationRequest, settings: Settings): DocumentNode {
  const document = parseBounded(request.query, settings);
  checkShape(document, settings);
  const operation = getOperationAST(document, request.operationName);
  const cost = operation ? costOf(schema, document, operation, request.variables ?? {}) : 0;
  if (cost <= settings.PRODROME_MAX_COST) return document;
  throw new LimitExceeded(
    'PRODROME_MAX_COST',
    `With every page full the operation would give ${cost} objects, past the cost limit of ${settings.PRODROME_MAX_COST}`,
    'Lower "first" on nested lists.',
  );
}
