import { ScanlineError } from '../../image/errors.js';
import type { WorkerPool } from '../../workers/pool.js';
import { WINDOW_BYTES } from '../../workers/protocol.js';
import { BUFFER_BYTES } from './upload.js';

/** Of `MAX_MEMORY`, and at least enough for a handful of uploads. */
const SHARE = 1 / 4;
const LEAST_BYTES = 32 << 20;

/** What a connection and its job take before any plan. */
const OVERHEAD_BYTES = 512 * 1024;

/** A client that has kept us waiting for this long gives up its place when there is no other. */
const STALLED_MS = 500;

export interface OpenUpload {
  /** How far its client has fallen behind one that sends steadily. */
  readonly behindMs: number;
  abort(error: Error): void;
}

/** Bounds the memory that open uploads hold in buffers, which no job's plan counts. */
export class OpenUploads {
  private readonly charges = new Map<OpenUpload, number>();
  private readonly maxBytes: number;
  private usedBytes = 0;

  constructor(
    private readonly pool: WorkerPool,
    maxMemory: number,
  ) {
    this.maxBytes = Math.max(SHARE * maxMemory, LEAST_BYTES);
  }

  /** Finds room for a body of that length, or refuses it. Gives the bytes to `add` it with. */
  makeRoom(length: number): number {
    const bytes = OVERHEAD_BYTES + Math.min(length, WINDOW_BYTES + BUFFER_BYTES);
    while (this.usedBytes + bytes > this.maxBytes) {
      const slowest = [...this.charges.keys()].reduce((a, b) => (b.behindMs > a.behindMs ? b : a));
      if (slowest.behindMs < STALLED_MS)
        throw new ScanlineError(
          'overloaded',
          'Too many uploads are open (SCANLINE_MAX_MEMORY). Try again shortly.',
        );
      this.remove(slowest);
      slowest.abort(new ScanlineError('upload_timeout', 'The upload stalled, and others needed its memory.'));
    }
    return bytes;
  }

  add(upload: OpenUpload, bytes: number): void {
    this.charges.set(upload, bytes);
    this.usedBytes += bytes;
    this.pool.chargeBuffers(bytes);
  }

  remove(upload: OpenUpload): void {
    const bytes = this.charges.get(upload) ?? 0;
    this.usedBytes -= bytes;
    this.pool.chargeBuffers(-bytes);
    this.charges.delete(upload);
  }
}
