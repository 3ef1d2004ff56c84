// The entry point of a library codec's thread.
import { parentPort } from 'node:worker_threads';
import { callInThisThread } from '../engine/isolate.js';
import type { IsolatedCall } from '../image/job.js';
import type { CodecReply } from './codec-threads.js';
import { watchCodecCall } from './garbage.js';
import { packError } from './protocol.js';

/** The `data` of a result is a whole frame, so it moves and is not copied. */
function reply(message: CodecReply): void {
  const { data } = (message.result ?? {}) as { data?: Uint8Array<ArrayBuffer> };
  parentPort?.postMessage(message, data?.buffer ? [data.buffer] : []);
}

parentPort?.on('message', (call: IsolatedCall) => {
  const afterwards = watchCodecCall();
  void callInThisThread(call)
    .then(
      (result) => reply({ result }),
      (error: unknown) => reply({ error: packError(error) }),
    )
    .then(afterwards);
});
