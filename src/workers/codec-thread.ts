// The entry point of a library codec's thread.
import { parentPort } from 'node:worker_threads';
import { callInThisThread, RanOutError, type CappedCall } from '../engine/isolate.js';
import { dropKept, Heap, meterCall } from '../image/heap.js';
import { CodecMemory } from './codec-memory.js';
import type { CodecMessage, Outcome } from './codec-threads.js';
import { packError } from './protocol.js';

const memory = new CodecMemory();

const post = (message: CodecMessage, transfer: readonly ArrayBuffer[] = []): void =>
  parentPort?.postMessage(message, transfer);

/** The `data` of a result is a whole frame, so it moves and is not copied. So does an input that is given back. */
function transferOf({ result, again }: Outcome): readonly ArrayBuffer[] | undefined {
  const { data } = (result ?? {}) as { data?: Uint8Array<ArrayBuffer> };
  return data?.buffer ? [data.buffer] : again?.transfer;
}

async function outcomeOf(call: CappedCall, heap: Heap): Promise<Outcome> {
  try {
    await import(call.module);
    memory.begin();
    meterCall(memory.meter && heap);
    return { result: await callInThisThread(call, heap) };
  } catch (error) {
    return error instanceof RanOutError ? { again: error.again } : { error: packError(error) };
  } finally {
    meterCall(undefined);
  }
}

async function answer(call: CappedCall): Promise<void> {
  const heap = new Heap(call.memory, memory.meter);
  const outcome = await outcomeOf(call, heap);
  if (outcome.again) dropKept();
  const holding = memory.end(heap);
  // The next try needs the room at once.
  if (outcome.again) return post({ outcome, holding: memory.collect() }, transferOf(outcome));
  post({ outcome, holding }, transferOf(outcome));
  if (memory.needsCollecting) setImmediate(() => post({ holding: memory.collect() }));
}

parentPort?.on('message', (call: CappedCall) => void answer(call));
