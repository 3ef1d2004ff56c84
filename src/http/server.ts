import { randomUUID } from 'node:crypto';
import { STATUS_CODES, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type {
  ConnectionError,
  FastifyHttpOptions,
  FastifyInstance,
  FastifyServerOptions,
  LogController,
} from 'fastify';
import { ScanlineError } from '../image/errors.js';
import { exposureWarnings } from './exposure.js';
import { routes, type RouteOptions } from './routes.js';
import { corsHeaders } from './shared/cors.js';
import { problemBody, sendProblem, STATUS_OF } from './shared/problems.js';
import { awaitingContinue } from './shared/replies.js';
import type { ServiceSettings } from './shared/service.js';

/** What is used of Fastify. The default is the installed package, which a program's own plugins expect. */
export interface Framework {
  readonly fastify: (options: FastifyHttpOptions<Server>) => FastifyInstance;
  readonly LogController: typeof LogController;
}

async function installedFastify(): Promise<Framework> {
  const { fastify, LogController } = await import('fastify');
  return { fastify: (options) => fastify(options), LogController };
}

const REQUEST_ID = /^[\w.:-]{1,128}$/;
const HEADER_CHECK_MS = 1000;

const usableId = (given: unknown): string =>
  typeof given === 'string' && REQUEST_ID.test(given) ? given : randomUUID();

function explainBadHttp({ code, message }: ConnectionError, { idleMs }: ServiceSettings): ScanlineError {
  if (code === 'HPE_HEADER_OVERFLOW')
    return new ScanlineError(
      'headers_too_large',
      'The URL and the headers are too long. Send less, such as fewer cookies.',
    );
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT')
    return new ScanlineError(
      'upload_timeout',
      `The request's headers took more than ${idleMs} ms (SCANLINE_IDLE_MS).`,
    );
  if (code === 'HPE_INVALID_URL')
    return new ScanlineError(
      'invalid_request',
      'The URL is not valid. Percent-encode spaces and all beyond ASCII.',
    );
  return new ScanlineError('invalid_request', `The request is not valid HTTP: ${message}.`);
}

/** For what never became a request. Its headers can only be looked for in the bytes that failed. */
function answerBadHttp(fault: ConnectionError, socket: Socket, settings: ServiceSettings): void {
  const response = (socket as { _httpMessage?: ServerResponse })._httpMessage;
  if (!socket.writable || response?.headersSent || socket.bytesRead === 0) return void socket.destroy();
  const sent = Buffer.isBuffer(fault.rawPacket) ? fault.rawPacket.toString('latin1') : '';
  const lines = [...sent.matchAll(/^([\w-]+): *(\S+)\r/gm)];
  const header = (name: string): string | undefined =>
    response?.req.headers[name]?.toString() ?? lines.find(([, given]) => given.toLowerCase() === name)?.[2];
  const error = explainBadHttp(fault, settings);
  const [status, id] = [STATUS_OF[error.code], usableId(header('x-request-id'))];
  const body = problemBody(error, id);
  const headers = Object.entries({
    'content-type': 'application/problem+json',
    'content-length': body.length,
    'cache-control': 'no-store',
    'x-request-id': id,
    ...corsHeaders(settings.corsOrigins, header('origin')),
    connection: 'close',
  }).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers.join('')}\r\n${body.toString()}`);
  socket.destroy();
}

/** A Fastify server with Scanline's routes, ready to listen. */
export async function buildServer(
  options: RouteOptions,
  logger: FastifyServerOptions['logger'],
  framework?: Framework,
): Promise<FastifyInstance> {
  const { settings } = options;
  const { fastify, LogController } = framework ?? (await installedFastify());
  const app = fastify({
    logger,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: ({ headers }: IncomingMessage) => usableId(headers['x-request-id']),
    return503OnClosing: false,
    keepAliveTimeout: settings.keepAliveMs,
    http: {
      headersTimeout: settings.idleMs,
      requestTimeout: 0,
      connectionsCheckingInterval: HEADER_CHECK_MS,
      // Node's own refusal has no body, so the routes make it.
      requireHostHeader: false,
    },
    clientErrorHandler: (fault, socket) => answerBadHttp(fault, socket, settings),
    frameworkErrors: (_error, { id, headers }, reply) => {
      reply.headers({ 'x-request-id': id, ...corsHeaders(settings.corsOrigins, headers.origin) });
      const error = new ScanlineError(
        'invalid_request',
        'The path of the URL is not validly percent-encoded.',
      );
      void sendProblem(reply, error, settings);
    },
  });
  // Node would answer 100 Continue at once. This way a request that is refused is never uploaded.
  app.server.on('checkContinue', (request, response) => {
    awaitingContinue.add(request);
    app.server.emit('request', request, response);
  });
  // An expectation that we do not know may be ignored, and Node's 417 has no body.
  app.server.on('checkExpectation', (request, response) => app.server.emit('request', request, response));
  try {
    const origin = await routes(app, options);
    app.addHook('onListen', async () => {
      for (const warning of exposureWarnings(app.addresses(), settings, origin)) app.log.warn(warning);
    });
    await app.ready();
    return app;
  } catch (error) {
    await app.close();
    throw error;
  }
}
