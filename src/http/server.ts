import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import Fastify, { LogController, type FastifyInstance, type FastifyServerOptions } from 'fastify';
import { ScanlineError } from '../image/errors.js';
import { problemBody, sendProblem } from './shared/problems.js';
import { routes, type RouteOptions } from './routes.js';
import { awaitingContinue } from './shared/replies.js';

const REQUEST_ID = /^[\w.:-]{1,128}$/;

function requestId({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && REQUEST_ID.test(given) ? given : randomUUID();
}

/** For what is not HTTP at all, or has headers that are too long. */
const answerBadHttp: FastifyServerOptions['clientErrorHandler'] = (error, socket) => {
  const answered = (socket as { _httpMessage?: ServerResponse })._httpMessage?.headersSent;
  if (socket.writable && !answered) {
    const body = problemBody(
      new ScanlineError('invalid_request', `The request is not valid HTTP: ${error.message}.`),
    );
    socket.write(
      `HTTP/1.1 400 Bad Request\r\nContent-Type: application/problem+json\r\nContent-Length: ${body.length}\r\nConnection: close\r\n\r\n${body.toString()}`,
    );
  }
  socket.destroy();
};

/** A Fastify server with Scanline's routes, ready to listen. */
export async function buildServer(
  options: RouteOptions,
  logger: FastifyServerOptions['logger'],
): Promise<FastifyInstance> {
  const app = Fastify({
    logger,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: requestId,
    return503OnClosing: false,
    clientErrorHandler: answerBadHttp,
    frameworkErrors: (_error, _request, reply) => {
      void sendProblem(
        reply,
        new ScanlineError('invalid_request', 'The path of the URL is not validly percent-encoded.'),
        options.settings.discardMs,
      );
    },
  });
  // Node would answer 100 Continue at once. This way a request that is refused is never uploaded.
  app.server.on('checkContinue', (request, response) => {
    awaitingContinue.add(request);
    app.server.emit('request', request, response);
  });
  try {
    await routes(app, options);
    await app.ready();
    return app;
  } catch (error) {
    await app.close();
    throw error;
  }
}
