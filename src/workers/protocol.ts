import type { DefaultQualities } from '../engine/recipe.js';
import { joinChunks } from '../image/byte-reader.js';
import { ScanlineError, type ErrorCode } from '../image/errors.js';
import type { Warning } from '../image/job.js';
import type { Limits } from '../image/limits.js';

/** How far either side may send ahead of what the other has taken. */
export const WINDOW_BYTES = 1 << 20;

/** The job's main input. Named inputs get the numbers after it. */
export const MAIN_INPUT = 0;

/** A recipe holds functions, so it crosses threads as its canonical query. */
export type Task =
  | {
      readonly kind: 'transform';
      readonly query: string;
      readonly accepted: readonly string[];
      readonly duplex?: boolean;
    }
  | {
      readonly kind: 'grid' | 'animate';
      readonly query: string;
      readonly accepted: readonly string[];
      readonly parts: readonly string[];
    }
  | {
      readonly kind: 'dialect';
      readonly dialect: string;
      readonly plan: unknown;
      readonly inputs: readonly string[];
      readonly accepted: readonly string[];
    }
  | { readonly kind: 'original' }
  | { readonly kind: 'info'; readonly detail: 'header' | 'full' | 'content' }
  | { readonly kind: 'carve' };

/** What kind of file a job's output is. */
export interface Head {
  readonly mime: string;
  readonly extension: string;
}

export interface WorkSettings extends Limits {
  readonly maxCarveBytes: number;
  readonly maxMemory: number;
  readonly maxSpoolBytes: number;
  readonly allowRaw: boolean;
  readonly deadlineMs: number;
  readonly ffmpeg: string;
  readonly quality: DefaultQualities;
  readonly inputFormats: readonly string[];
  readonly fonts: readonly string[];
  readonly plugins: readonly string[];
}

export interface WorkerSetup {
  readonly settings: WorkSettings;
  /** For `Gauges`, and this worker's place in them. */
  readonly gauges: SharedArrayBuffer;
  readonly slot: number;
}

/** They travel in lists, each of one job. */
export type ToWorker = { readonly id: number } & (
  | { readonly type: 'start'; readonly task: Task; readonly atHand: boolean }
  | { readonly type: 'input'; readonly input: number; readonly chunk?: Uint8Array<ArrayBuffer> }
  | { readonly type: 'taken'; readonly bytes: number }
  | { readonly type: 'cancel' }
);

export type FromWorker = { readonly id: number } & (
  | { readonly type: 'open'; readonly input: number; readonly name: string }
  | { readonly type: 'taken'; readonly input: number; readonly bytes: number }
  | {
      readonly type: 'output';
      readonly head: Head;
      readonly chunk: Uint8Array;
      /** All so far. */
      readonly warnings: readonly Warning[];
      readonly last: boolean;
    }
  | { readonly type: 'error'; readonly error: SentError }
);

export interface SentError {
  readonly code?: ErrorCode;
  readonly message: string;
  readonly stack?: string;
}

export function packError(error: unknown): SentError {
  if (error instanceof ScanlineError) return { code: error.code, message: error.message };
  return error instanceof Error ? { message: error.message, stack: error.stack } : { message: String(error) };
}

export function unpackError({ code, message, stack }: SentError): Error {
  return code ? new ScanlineError(code, message) : Object.assign(new Error(message), { stack });
}

/** A mark on the chunk itself: a WeakSet of them would slow every collection. */
const GIVEN_AWAY = Symbol('given away');

/** Marks a chunk that nothing else will read, so that it can move to a worker without a copy. */
export function giveAway(chunk: Uint8Array): Uint8Array {
  if (chunk.byteLength === chunk.buffer.byteLength) Object.assign(chunk, { [GIVEN_AWAY]: true });
  return chunk;
}

export const forTransfer = (chunk: Uint8Array): Uint8Array<ArrayBuffer> =>
  GIVEN_AWAY in chunk ? (chunk as Uint8Array<ArrayBuffer>) : joinChunks([chunk]);
