import { MessageChannel, type MessagePort } from 'node:worker_threads';

let nowhere: MessagePort | undefined;

/**
 * Frees a frame or a library's result at once, by sending it to a closed port; every view of it becomes empty.
 * Left to the collector, a few megabytes of them start a full collection.
 */
export function discard({ buffer }: Uint8Array): void {
  if (!nowhere) (nowhere = new MessageChannel().port1).close();
  nowhere.postMessage(undefined, [buffer as ArrayBuffer]);
}
