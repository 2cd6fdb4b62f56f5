import type { Request } from 'express';
import type { Pipeline } from '../pipeline/Pipeline.js';
import type { Context } from '../resolvers/Context.js';

export interface RouteServices {
  readonly pipeline: Pipeline;
  /** The caller of a request, with loaders that show only what they may see. */
  readonly contextOf: (request: Request) => Context;
}
