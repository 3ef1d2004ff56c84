import type { IncomingMessage } from 'node:http';
import { afterChunk } from '../../workers/garbage.js';

/** How many unwanted uploads are read in one turn of the event loop, a chunk or so each. */
const READS_PER_TURN = 4;
/** Each one that waits holds a chunk, so a share of them is read besides, and they cannot pile up. */
const SHARE_PER_TURN = 0.25;

const waiting = new Set<IncomingMessage>();
let scheduled = false;

function schedule(): void {
  if (scheduled || waiting.size === 0) return;
  scheduled = true;
  setImmediate(() => {
    scheduled = false;
    let left = READS_PER_TURN + Math.floor(SHARE_PER_TURN * waiting.size);
    for (const request of waiting) {
      if (left-- === 0) break;
      waiting.delete(request);
      request.resume();
    }
    schedule();
  });
}

/**
 * Reads and drops the rest of a refused upload, and closes its connection if that takes too long.
 * Uploads take turns, or a flood of them would keep the event loop from everything else.
 */
export function discardBody(request: IncomingMessage, withinMs: number): Promise<void> {
  const awaitTurn = (): void => {
    waiting.add(request.pause());
    schedule();
  };
  return new Promise((resolve) => {
    const timer = setTimeout(() => request.destroy(), withinMs).unref();
    const finish = (): void => {
      clearTimeout(timer);
      resolve();
    };
    if (request.destroyed) return finish();
    request.on('data', (chunk: Buffer) => afterChunk(chunk.length));
    request.on('data', awaitTurn).on('end', finish).on('close', finish);
    awaitTurn();
  });
}
