import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { create as contentDisposition } from 'content-disposition';
import type { FastifyReply } from 'fastify';
import { ScanlineError } from '../../image/errors.js';
import { discardBody } from './discard.js';

/** An output that ends within this is sent whole, so its status is always true. */
export const WHOLE_BYTES = 256 * 1024;

/** Requests whose client waits for a 100 Continue that has not been sent. */
export const awaitingContinue = new WeakSet<IncomingMessage>();

/** The client is gone, so nobody reads this. */
const CLIENT_LEFT = new ScanlineError('invalid_request', 'The client closed the connection.');

/** A signal that is aborted, and so frees all that the request holds, once its response has ended or been cut off. */
export function controllerFor(reply: FastifyReply): AbortController {
  const controller = new AbortController();
  reply.raw.on('close', () => controller.abort(CLIENT_LEFT));
  return controller;
}

export const contentTypeOf = (mime: string): string =>
  /^text\/|json$/.test(mime) ? `${mime}; charset=utf-8` : mime;

/** The value of Content-Disposition for `download`. A name without an extension gets the result's. */
export function attachment(download: string, extension: string): string {
  const name =
    Buffer.from(download === 'true' ? '' : download)
      .toString()
      .replaceAll(/[\p{Cc}/\\]/gu, '_')
      .slice(0, 200) || 'image';
  return contentDisposition(Buffer.from(/\.\w{1,9}$/.test(name) ? name : `${name}.${extension}`).toString());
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
export function sendWhole(reply: FastifyReply, body: Buffer, discardMs: number): FastifyReply {
  const request = reply.request.raw;
  if (!isUploading(request) || awaitingContinue.has(request)) {
    request.resume();
    return reply.send(body);
  }
  async function* lingering(): AsyncGenerator<Buffer> {
    const drained = discardBody(request, discardMs);
    yield body;
    await drained;
  }
  return reply.header('content-length', body.length).send(Readable.from(lingering(), { objectMode: false }));
}
