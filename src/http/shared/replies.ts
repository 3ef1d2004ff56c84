import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { Cancellation } from '../../image/cancellation.js';
import { ScanlineError } from '../../image/errors.js';
import { discardBody } from './discard.js';

/** An output that ends within this is sent whole, so its status is always true. */
export const WHOLE_BYTES = 256 * 1024;

/** Requests whose client waits for a 100 Continue that has not been sent. */
export const awaitingContinue = new WeakSet<IncomingMessage>();

/** The client is gone, so nobody reads this. */
const CLIENT_LEFT = new ScanlineError('invalid_request', 'The client closed the connection.');

/** It is aborted, and so frees all that the request holds, once its response has ended or been cut off. */
export function controllerFor(reply: FastifyReply): Cancellation {
  const controller = new Cancellation();
  const { raw: response, request } = reply;
  const { socket } = request.raw;
  const abort = (): void => controller.abort(CLIENT_LEFT);
  if (response.destroyed || socket.destroyed) abort();
  response.on('close', abort);
  // A pipelined response that still waits for the connection is not told when that closes.
  if (!response.socket) {
    socket.setMaxListeners(0).on('close', abort);
    response.on('close', () => socket.off('close', abort));
  }
  return controller;
}

/** An SVG that is opened by its URL is a document of our origin, so it may run and load nothing. */
const SANDBOX = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; sandbox";

export function setContentType(reply: FastifyReply, mime: string): FastifyReply {
  if (mime === 'image/svg+xml') reply.header('content-security-policy', SANDBOX);
  return reply.header('content-type', /^text\/|json$/.test(mime) ? `${mime}; charset=utf-8` : mime);
}

export interface Waits {
  /** For a client that has stopped reading. */
  readonly idleMs: number;
  /** For the rest of an upload that is no longer wanted. */
  readonly discardMs: number;
}

/** The system takes this much at once, whether or not the client reads. */
const UNWATCHED_BYTES = 16 * 1024;

/** Sends a body that is at hand, and cuts off a client that stops reading it. */
export function sendBuffer(reply: FastifyReply, body: Buffer, idleMs: number): FastifyReply {
  // Node counts the progress of a long write as activity.
  if (body.length > UNWATCHED_BYTES) reply.raw.setTimeout(idleMs, () => reply.raw.destroy());
  return reply.send(body);
}

/**
 * A response body with backpressure. If `chunks` throws, Fastify destroys the connection without the
 * final chunk, and so does a client that stops reading.
 */
export function streamTo(
  reply: FastifyReply,
  chunks: AsyncIterable<Uint8Array>,
  idleMs: number,
  isBusy = (): boolean => false,
): Readable {
  async function* watched(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      const timer: NodeJS.Timeout = setTimeout(
        () => (isBusy() ? timer.refresh() : reply.raw.destroy()),
        idleMs,
      );
      try {
        yield chunk;
      } finally {
        clearTimeout(timer);
      }
    }
  }
  return Readable.from(watched(), { objectMode: false });
}

export const isUploading = ({ headers, complete }: IncomingMessage): boolean =>
  !complete && ('transfer-encoding' in headers || Number(headers['content-length']) > 0);

/**
 * Sends a whole body at once. If the client is still uploading, the rest is read and dropped for a bounded
 * time before the response ends, since closing on unread bytes would reset the connection and lose the answer.
 */
export function sendWhole(reply: FastifyReply, body: Buffer, { idleMs, discardMs }: Waits): FastifyReply {
  const request = reply.request.raw;
  if (!isUploading(request) || awaitingContinue.has(request)) {
    request.resume();
    return sendBuffer(reply, body, idleMs);
  }
  async function* lingering(): AsyncGenerator<Buffer> {
    const drained = discardBody(request, discardMs);
    yield body;
    await drained;
  }
  return reply.header('content-length', body.length).send(Readable.from(lingering(), { objectMode: false }));
}
