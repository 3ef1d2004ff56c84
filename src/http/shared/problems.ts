import { STATUS_CODES } from 'node:http';
import type { FastifyReply } from 'fastify';
import type { Refusal } from '../../dialects/dialect.js';
import { ScanlineError, type ErrorCode } from '../../image/errors.js';
import { isUploading, sendWhole, type Waits } from './replies.js';

export const STATUS_OF: Readonly<Record<ErrorCode, number>> = {
  invalid_query: 400,
  invalid_request: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  method_not_allowed: 405,
  upload_timeout: 408,
  precondition_failed: 412,
  too_large: 413,
  unsupported_format: 415,
  range_not_satisfiable: 416,
  corrupt_image: 422,
  cannot_apply: 422,
  headers_too_large: 431,
  internal: 500,
  not_installed: 501,
  source_failed: 502,
  overloaded: 503,
  deadline: 504,
};

/** Headers that describe a result, and must not stay on the error that takes its place. */
const RESULT_HEADERS = [
  'content-length',
  'content-disposition',
  'etag',
  'last-modified',
  'accept-ranges',
  'scanline-fallback',
];

/** Fastify's own refusals keep their message. Anything else that is not ours is a bug, and its message is for the log alone. */
export function asScanlineError(error: unknown): ScanlineError {
  if (error instanceof ScanlineError) return error;
  const { statusCode = 500, message } = error as Error & { statusCode?: number };
  if (statusCode >= 400 && statusCode < 500) return new ScanlineError('invalid_request', message);
  return new ScanlineError(
    'internal',
    'The service failed on this request. Its log has the cause, under the request id.',
    { cause: error },
  );
}

/** An RFC 9457 problem. */
export function problemBody({ code, message }: ScanlineError, requestId?: string, refusal?: Refusal): Buffer {
  const status = refusal?.status ?? STATUS_OF[code];
  return Buffer.from(
    JSON.stringify({
      title: STATUS_CODES[status],
      status,
      code,
      detail: message,
      requestId,
      ...refusal?.fields,
    }),
  );
}

/** `refusal` is how a dialect's peer would answer. */
export function sendProblem(
  reply: FastifyReply,
  error: ScanlineError,
  waits: Waits,
  refusal?: Refusal,
): FastifyReply {
  for (const name of RESULT_HEADERS) reply.removeHeader(name);
  if (error.code === 'overloaded') {
    reply.header('retry-after', 1);
    // The next request on this connection would wait until the refused upload has been dropped.
    if (isUploading(reply.request.raw)) reply.header('connection', 'close');
  }
  if (error.code === 'unauthorized') reply.header('www-authenticate', 'Bearer');
  reply.headers(refusal?.headers ?? {});
  reply
    .code(refusal?.status ?? STATUS_OF[error.code])
    .type('application/problem+json')
    .header('cache-control', 'no-store');
  const body = problemBody(error, reply.request.id, refusal);
  // A client that has gone quiet has nothing more to be read.
  return error.code === 'upload_timeout'
    ? reply.header('connection', 'close').send(body)
    : sendWhole(reply, body, waits);
}
