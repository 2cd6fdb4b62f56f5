import type { FormattedExecutionResult } from 'graphql';
import { LOCAL_USER } from '../access/Viewer.js';
import { readSettings } from '../core/settings.js';
import { Pipeline } from '../pipeline/Pipeline.js';
import { buildSchema } from '../resolvers/buildSchema.js';
import { Context } from '../resolvers/Context.js';
import { runOperation } from '../resolvers/runOperation.js';

/** The GraphQL API inside your own process, with every right. */
export class Prodrome {
  private readonly schema = buildSchema();

  constructor(readonly pipeline: Pipeline) {}

  /** Settings are named as their environment variables, which they override. */
  static async open(settings: Record<string, string> = {}): Promise<Prodrome> {
    return new Prodrome(await Pipeline.open(readSettings({ ...process.env, ...settings })));
  }

  /** Waits without limit, unless the document gives a `wait`. */
  query(document: string, variables?: Record<string, unknown>): Promise<FormattedExecutionResult> {
    return runOperation(this.schema, new Context(this.pipeline, LOCAL_USER, Infinity), document, variables);
  }

  close(): Promise<void> {
    return this.pipeline.close();
  }
}
