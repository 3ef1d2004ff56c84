// The entry point of the thread that decodes downloads in Brotli.
import { parentPort } from 'node:worker_threads';
import { openBrotliStream, type BrotliStream } from '../compression/brotli.js';
import type { BrotliReply, BrotliRequest } from './brotli-streams.js';
import { packError } from './protocol.js';
import { yieldToMainThread } from './priority.js';

yieldToMainThread();

const streams = new Map<number, Promise<BrotliStream>>();

const reply = (message: BrotliReply, transfer: ArrayBuffer[] = []): void =>
  parentPort?.postMessage(message, transfer);

async function answer({ id, input }: BrotliRequest): Promise<void> {
  const opening = streams.get(id) ?? openBrotliStream();
  streams.set(id, opening);
  const stream = await opening;
  if (!input) {
    streams.delete(id);
    return stream.free();
  }
  const step = await stream.advance(input);
  reply({ id, step }, [step.output.buffer as ArrayBuffer]);
}

parentPort?.on('message', (request: BrotliRequest) => {
  answer(request).catch((error: unknown) => reply({ id: request.id, error: packError(error) }));
});
