import type { FastifyReply } from 'fastify';
import type { Manner } from '../../dialects/dialect.js';
import { ScanlineError } from '../../image/errors.js';
import { isLoss, type Warning } from '../../image/job.js';
import type { Head } from '../../workers/protocol.js';
import { dispositionOf } from '../shared/download-name.js';
import { sendBuffer, setContentType, streamTo } from '../shared/replies.js';
import type { Service } from '../shared/service.js';
import { requestedRange, type Validators } from './conditions.js';

/** Whole in memory, or read from where it is being made. Without a `size` it is not complete yet. */
export type Body =
  Buffer | { readonly size?: number; read(start?: number, end?: number): AsyncIterable<Uint8Array> };

export interface Sending {
  readonly validators: Validators;
  readonly manner: Manner;
  readonly service: Service;
}

/** Answers a GET or HEAD with a result, or with the range of it that is asked for. */
export function sendResult(
  reply: FastifyReply,
  head: Head & { readonly warnings?: readonly Warning[] },
  body: Body,
  { validators, manner, service }: Sending,
): FastifyReply {
  const { idleMs } = service.settings;
  const { method, headers } = reply.request;
  const size = Buffer.isBuffer(body) ? body.length : body.size;
  const range =
    method === 'GET' && reply.statusCode === 200 && size !== undefined
      ? requestedRange(headers, validators, size)
      : undefined;
  if (range === 'unsatisfiable') {
    reply.header('content-range', `bytes */${size}`);
    throw new ScanlineError('range_not_satisfiable', `The range lies outside the result's ${size} bytes.`);
  }
  if (head.warnings) {
    if (head.warnings.length > 0) reply.header('scanline-warning', head.warnings.join(', '));
    if (head.warnings.some(isLoss)) reply.header('cache-control', 'no-store');
  }
  if (manner.headers) reply.headers(manner.headers);
  setContentType(reply, head.mime).header('accept-ranges', 'bytes');
  if (manner.disposition)
    reply.header(
      'content-disposition',
      dispositionOf(manner.disposition, head.extension, service.catalog.formats),
    );
  if (range) reply.code(206).header('content-range', `bytes ${range.start}-${range.end - 1}/${size}`);
  if (size !== undefined) reply.header('content-length', range ? range.end - range.start : size);
  if (method === 'HEAD') return reply.send();
  if (Buffer.isBuffer(body))
    return sendBuffer(reply, range ? body.subarray(range.start, range.end) : body, idleMs);
  return reply.send(streamTo(reply, body.read(range?.start, range?.end), idleMs));
}
