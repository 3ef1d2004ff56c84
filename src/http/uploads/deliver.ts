import type { FastifyReply } from 'fastify';
import type { Cancellation } from '../../image/cancellation.js';
import type { JobResult } from '../../workers/pool-job.js';
import { sendWhole, setContentType, streamTo, WHOLE_BYTES, type Waits } from '../shared/replies.js';
import type { Spool } from '../shared/spool.js';
import type { Upload } from './upload.js';

export interface Delivery extends Waits {
  /** For output that is ready before it may be sent. */
  readonly spool: Spool;
  readonly upload: Upload;
  /** `after-upload` is safe with every proxy; `at-once` does not wait for the upload; `when-complete` holds all output. */
  readonly start: 'after-upload' | 'at-once' | 'when-complete';
  readonly controller: Cancellation;
  /** Called just before the headers go. */
  onStart(): void;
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
  controller.throwIfAborted();
  if (result.warnings.length > 0) reply.header('scanline-warning', result.warnings.join(', '));
  setContentType(reply, result.mime);
  delivery.onStart();

  const whole = complete && spool.size <= WHOLE_BYTES && spool.inMemory();
  if (whole) return sendWhole(reply, whole, delivery);
  if (complete) reply.header('content-length', spool.size);
  const spooling = spoolUntil(() => upload.ended)
    .catch((error: unknown) => controller.abort(error))
    .finally(() => spool.end());
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield* spool.read();
    await spooling;
    controller.throwIfAborted();
    if (!complete) yield* { [Symbol.asyncIterator]: () => output };
  }
  return reply.send(streamTo(reply, chunks(), idleMs, () => !upload.ended));
}
