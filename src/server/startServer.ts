import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import express from 'express';
import { LOCAL_USER } from '../access/Viewer.js';
import { SECOND } from '../core/duration.js';
import { messageOf, ProdromeError } from '../core/errors.js';
import type { Pipeline } from '../pipeline/Pipeline.js';
import { buildSchema } from '../resolvers/buildSchema.js';
import { Context } from '../resolvers/Context.js';
import { graphqlHandler } from './graphqlHandler.js';
import { operationsRoutes } from './operations/index.js';
import { pageRoutes } from './page/index.js';
import { transferRoutes } from './transfer/index.js';
import { fhirRoutes } from './fhir/index.js';

const HTTP_WAIT = 30 * SECOND;

export interface RunningServer {
  readonly url: string;
  close(): Promise<void>;
}

export async function startServer(
  pipeline: Pipeline,
  { host, port }: { host: string; port: number },
): Promise<RunningServer> {
  const contextOf = (): Context => new Context(pipeline, LOCAL_USER, HTTP_WAIT);
  const graphql = await graphqlHandler(buildSchema(), contextOf);
  const app = express().disable('x-powered-by');
  const services = { pipeline, contextOf };
  app.use(operationsRoutes(services));
  app.use('/graphql', express.json(), graphql.handler);
  app.use(transferRoutes(services));
  app.use('/fhir', fhirRoutes(services));
  app.use(pageRoutes());

  const server = createServer(app).listen(port, host);
  await once(server, 'listening').catch((error: unknown) => {
    throw new ProdromeError(
      'UNAVAILABLE',
      `Cannot listen on ${host}:${port} (${messageOf(error)}). Choose another --host or --port.`,
    );
  });
  const resume = (): void => void pipeline.resume().catch(console.error);
  const resuming = setInterval(resume, 5 * SECOND);
  resume();
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      clearInterval(resuming);
      server.close().closeAllConnections();
      await graphql.stop();
    },
  };
}
