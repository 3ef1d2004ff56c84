import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { create as contentDisposition } from 'content-disposition';
import type { FastifyReply } from 'fastify';
import type { JobResult } from '../workers/pool-job.js';
import { discardBody } from './discard.js';
import type { Spool } from './spool.js';
import { awaitingContinue, type Upload } from './upload.js';

/** An output that ends within this is sent whole, so its status is always true. */
export const WHOLE_BYTES = 256 * 1024;

export interface Delivery {
  /** For output that is ready before it may be sent. */
  readonly spool: Spool;
  readonly upload: Upload;
  /** `after-upload` is safe with every proxy; `at-once` does not wait for the upload; `when-complete` holds all output. */
  readonly start: 'after-upload' | 'at-once' | 'when-complete';
  readonly controller: AbortController;
  readonly idleMs: number;
  readonly discardMs: number;
  /** Called just before the headers go. */
  onStart(): void;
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

/** Sends a job's output for an upload. Until the upload has ended, output goes to the spool, so that the job goes on reading. */
export async function deliver(
  reply: FastifyReply,
  result: JobResult,
  delivery: Delivery,
): Promise<FastifyReply> {
  const { spool, upload, start, controller, idleMs } = delivery;
  const output = result.body[Symbol.asyncIterator]();
  let complete = false;
  const spoolUntil = async (enough: () => boolean): Promise<void> => {
    while (!complete && !enough()) {
      const next = await output.next();
      if (next.done) complete = true;
      else await spool.write(next.value);
    }
    if (complete) upload.discard();
  };

  await spoolUntil(() => {
    if (upload.ended) return start !== 'when-complete' && spool.size > WHOLE_BYTES;
    return start === 'at-once' && spool.size > 0 && !result.ended();
  });
  if (start !== 'at-once') await upload.settled;
  controller.signal.throwIfAborted();
  if (result.warnings.length > 0) reply.header('scanline-warning', result.warnings.join(', '));
  reply.type(contentTypeOf(result.mime));
  delivery.onStart();

  if (complete && spool.size <= WHOLE_BYTES) {
    const chunks: Uint8Array[] = [];
    for await (const chunk of spool.read(0, spool.size)) chunks.push(chunk);
    return sendWhole(reply, Buffer.concat(chunks), delivery.discardMs);
  }
  if (complete) reply.header('content-length', spool.size);
  const spooling = spoolUntil(() => upload.ended)
    .catch((error: unknown) => controller.abort(error))
    .finally(() => spool.end());
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield* spool.read();
    await spooling;
    controller.signal.throwIfAborted();
    if (!complete) yield* { [Symbol.asyncIterator]: () => output };
  }
  return reply.send(streamTo(reply, chunks(), idleMs, () => !upload.ended));
}
