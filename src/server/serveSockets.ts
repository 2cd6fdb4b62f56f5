import { type IncomingHttpHeaders, type Server, STATUS_CODES } from 'node:http';
import { type GraphQLError, type GraphQLSchema, locatedError, validate } from 'graphql';
import { CloseCode, type Context as Connection, handleProtocols, makeServer } from 'graphql-ws';
import { type WebSocket, WebSocketServer } from 'ws';
import type { Gate } from '../access/Gate.js';
import type { Viewer } from '../access/Viewer.js';
import { SECOND } from '../core/duration.js';
import { LimitExceeded, ProdromeError } from '../core/errors.js';
import type { Settings } from '../core/settings.js';
import type { Context } from '../resolvers/Context.js';
import { formatError } from '../resolvers/formatError.js';
import { parseWithinLimits } from '../resolvers/limits/parseWithinLimits.js';
import { concludeOperation } from './concludeOperation.js';
import { bodyTooLarge, errorsBody, refusalOf } from './refusals.js';

const HEARTBEAT = 10 * SECOND;
const MAX_UNSENT_BYTES = 256 * 2 ** 20;
const CLOSE = { goingAway: 1001, tooBig: 1009, tryLater: 1013 };

export interface SocketServices {
  readonly schema: GraphQLSchema;
  readonly settings: Settings;
  readonly gate: Gate;
  readonly checkHeaders: (headers: IncomingHttpHeaders) => void;
  readonly contextFor: (viewer: Viewer) => Context;
  readonly logFault: (fault: unknown) => void;
}

interface Peer {
  readonly socket: WebSocket;
  authorization: string | undefined;
}

/** Closes the socket unless its credentials still hold: they may expire or be revoked while it is open. */
async function isStillKnown({ socket, authorization }: Peer, gate: Gate): Promise<boolean> {
  const fault = await gate.identify(authorization).then(
    () => null,
    (error: unknown) => error,
  );
  if (fault === null) return true;
  const isRefused = fault instanceof ProdromeError && fault.code !== 'UNAVAILABLE';
  socket.close(isRefused ? CloseCode.Forbidden : CLOSE.tryLater, isRefused ? 'Forbidden' : 'Try again later');
  return false;
}

function checkOpenOperations({ subscriptions }: Connection, { PRODROME_MAX_SOCKET_OPERATIONS: limit }: Settings): void {
  if (Object.keys(subscriptions).length <= limit) return;
  const fault = `This socket is at the limit of ${limit} open operations`;
  throw new LimitExceeded('PRODROME_MAX_SOCKET_OPERATIONS', fault, 'Subscribe to a cohort in place of its patients.');
}

function protocolOf(services: SocketServices): ReturnType<typeof makeServer<Record<string, unknown>, Peer>> {
  const { schema, settings, gate, contextFor, logFault } = services;
  const format = (errors: readonly GraphQLError[]): ReturnType<typeof formatError>[] =>
    errors.map((error) => formatError(error, logFault));
  return makeServer<Record<string, unknown>, Peer>({
    connectionInitWaitTimeout: HEARTBEAT,
    onConnect({ connectionParams = {}, extra: peer }) {
      const given = connectionParams.authorization ?? connectionParams.Authorization;
      if (typeof given === 'string') peer.authorization = given;
      return isStillKnown(peer, gate);
    },
    async onSubscribe(connection, _id, request) {
      try {
        checkOpenOperations(connection, settings);
        const contextValue = contextFor(await gate.enter(connection.extra.authorization));
        const document = parseWithinLimits(schema, request, settings);
        const errors = validate(schema, document);
        const { operationName, variables: variableValues } = request;
        return errors.length > 0 ? errors : { schema, document, operationName, variableValues, contextValue };
      } catch (error) {
        return [locatedError(error, undefined)];
      }
    },
    async onNext({ extra: peer }, _id, _request, { contextValue }, { data, errors }) {
      if (!(await isStillKnown(peer, gate))) return { data: null };
      const context = contextValue as Context;
      const result = await concludeOperation(context, { data, errors: errors && format(errors) }, logFault);
      context.forget();
      context.budget?.renew();
      return result;
    },
    onError: (_connection, _id, _request, errors) => format(errors),
  });
}

/** GraphQL over WebSocket at /graphql, under the same policy and limits as over HTTP. Gives what closes it. */
export function serveSockets(server: Server, services: SocketServices): () => void {
  const { settings, gate, checkHeaders, logFault } = services;
  const protocol = protocolOf(services);
  const maxBytes = settings.PRODROME_MAX_BODY_MB * 2 ** 20;
  // The library drops a message past its own limit without saying why, so that one lies higher.
  const sockets = new WebSocketServer({ noServer: true, handleProtocols, maxPayload: 2 * maxBytes });

  function attend(socket: WebSocket, authorization: string | undefined): void {
    const peer = { socket, authorization };
    const fail = (fault: unknown): void => {
      logFault(fault);
      socket.close(CloseCode.InternalServerError, 'Internal server error');
    };
    const closed = protocol.opened(
      {
        protocol: socket.protocol,
        send: (message) => (socket.bufferedAmount > MAX_UNSENT_BYTES ? socket.terminate() : socket.send(message)),
        close: (code, reason) => socket.close(code, reason),
        onMessage: (handle) =>
          socket.on('message', (message: Buffer) => {
            if (message.length > maxBytes) socket.close(CLOSE.tooBig, bodyTooLarge(settings).message);
            else handle(String(message)).catch(fail);
          }),
      },
      peer,
    );
    let isAlive = true;
    const heartbeat = setInterval(() => {
      if (!isAlive) return socket.terminate();
      isAlive = false;
      socket.ping();
      void isStillKnown(peer, gate);
    }, HEARTBEAT);
    socket.on('pong', () => (isAlive = true));
    // A broken frame closes the socket by itself.
    socket.on('error', () => undefined);
    socket.once('close', (code, reason) => {
      clearInterval(heartbeat);
      closed(code, String(reason)).catch(logFault);
    });
  }

  server.on('upgrade', (request, stream, head) => {
    try {
      checkHeaders(request.headers);
      if (!/^\/graphql\/?(\?|$)/.test(request.url ?? ''))
        throw new ProdromeError('NOT_FOUND', 'WebSockets are served at /graphql.');
      sockets.handleUpgrade(request, stream, head, (socket) => attend(socket, request.headers.authorization));
    } catch (error) {
      const refusal = refusalOf(error, settings);
      const status = refusal?.status ?? 500;
      const lines = [
        `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
        'Content-Type: application/json',
        'Connection: close',
      ];
      stream.on('error', () => undefined);
      stream.end([...lines, '', JSON.stringify(refusal && errorsBody(refusal))].join('\r\n'), () => stream.destroy());
    }
  });

  return () => {
    for (const socket of sockets.clients) {
      socket.close(CLOSE.goingAway, 'The server is stopping');
      setTimeout(() => socket.terminate(), SECOND).unref();
    }
    sockets.close();
  };
}
