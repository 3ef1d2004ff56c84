import type { FastifyReply } from 'fastify';
import type { Head } from '../../workers/protocol.js';
import { attachment, contentTypeOf, streamTo } from '../shared/replies.js';
import { requestedRange, type Validators } from './conditions.js';

/** Whole in memory, or read from where it is being made. Without a `size` it is not complete yet. */
export type Body =
  Buffer | { readonly size?: number; read(start?: number, end?: number): AsyncIterable<Uint8Array> };

export interface Sending {
  readonly validators: Validators;
  readonly download?: string;
  readonly idleMs: number;
}

/** Answers a GET or HEAD with a result, or with the range of it that is asked for. */
export function sendResult(
  reply: FastifyReply,
  head: Head,
  body: Body,
  { validators, download, idleMs }: Sending,
): FastifyReply {
  const { method, headers } = reply.request;
  const size = Buffer.isBuffer(body) ? body.length : body.size;
  const range =
    method === 'GET' && size !== undefined ? requestedRange(headers, validators, size) : undefined;
  if (range === 'unsatisfiable') {
    return reply
      .code(416)
      .header('content-range', `bytes */${size}`)
      .header('cache-control', 'no-store')
      .send();
  }
  reply.header('content-type', contentTypeOf(head.mime)).header('accept-ranges', 'bytes');
  if (download !== undefined) reply.header('content-disposition', attachment(download, head.extension));
  if (range) reply.code(206).header('content-range', `bytes ${range.start}-${range.end - 1}/${size}`);
  if (size !== undefined) reply.header('content-length', range ? range.end - range.start : size);
  if (method === 'HEAD') return reply.send();
  if (Buffer.isBuffer(body)) return reply.send(range ? body.subarray(range.start, range.end) : body);
  return reply.send(streamTo(reply, body.read(range?.start, range?.end), idleMs));
}
