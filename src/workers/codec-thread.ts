// The entry point of a library codec's thread.
import { setImmediate } from 'node:timers/promises';
import { parentPort } from 'node:worker_threads';
import { callInThisThread, isLastTry, RanOutError, type CappedCall } from '../engine/isolate.js';
import { dropKept, Heap, meterCall } from '../image/heap.js';
import { CodecMemory } from './codec-memory.js';
import type { CodecMessage, Outcome } from './codec-threads.js';
import { yieldToMainThread } from './priority.js';
import { packError } from './protocol.js';

yieldToMainThread();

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
    meterCall(heap);
    return { result: await callInThisThread(call, heap) };
  } catch (error) {
    return error instanceof RanOutError ? { again: error.again } : { error: packError(error) };
  } finally {
    meterCall(undefined);
  }
}

async function answer(call: CappedCall): Promise<void> {
  const heap = new Heap(call.memory, isLastTry(call), memory.meter);
  const outcome = await outcomeOf(call, heap);
  if (outcome.again) dropKept();
  const holding = memory.end(heap);
  if (!outcome.again) post({ outcome, holding }, transferOf(outcome));
  // Until the next turn, Node holds on to rejected promises, and through their errors' stacks to the instance.
  await setImmediate();
  // The next try needs the room at once.
  if (outcome.again) post({ outcome, holding: memory.collect() }, transferOf(outcome));
  else if (memory.needsCollecting) post({ holding: memory.collect() });
}

/** A call does not begin until what the one before has left is freed. */
let lastCall = Promise.resolve();
parentPort?.on('message', (call: CappedCall) => void (lastCall = lastCall.then(() => answer(call))));
