// The entry point of a library codec's thread.
import { parentPort } from 'node:worker_threads';
import { callInThisThread } from '../engine/isolate.js';
import type { IsolatedCall } from '../image/job.js';
import type { CodecReply } from './codec-threads.js';
import { packError } from './protocol.js';

const reply = (message: CodecReply): void => parentPort?.postMessage(message);

parentPort?.on('message', (call: IsolatedCall) => {
  callInThisThread(call).then(
    (result) => reply({ result }),
    (error: unknown) => reply({ error: packError(error) }),
  );
});
