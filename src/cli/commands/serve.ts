import { type Command, InvalidArgumentError } from 'commander';
import type { Pipeline } from '../../pipeline/Pipeline.js';
import { stopRequested, withPipeline } from '../withPipeline.js';

export interface Address {
  readonly host: string;
  readonly port: number;
}

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('It must be a number from 0 to 65535.');
}

export function withAddressOptions(command: Command): Command {
  return command
    .option('--host <host>', 'the address to listen on', '127.0.0.1')
    .option('--port <number>', 'the port; 0 picks a free one', parsePort, 4000);
}

export async function serveUntilStopped(pipeline: Pipeline, address: Address): Promise<void> {
  const { startServer } = await import('../../server/startServer.js');
  const stopped = stopRequested();
  const server = await startServer(pipeline, address);
  console.log(`Prodrome is serving GraphQL at ${server.url}/graphql and its web page at ${server.url}/`);
  await stopped;
  await server.close();
}

export function addServeCommand(program: Command): void {
  withAddressOptions(program.command('serve'))
    .description('serve GraphQL at /graphql')
    .action((address: Address, command: Command) =>
      withPipeline(command, (pipeline) => serveUntilStopped(pipeline, address)),
    );
}
