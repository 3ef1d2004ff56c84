import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { ByteSource } from '../image/byte-reader.js';
import { corrupt, ScanlineError } from '../image/errors.js';

// Brotli (RFC 7932), by a library in WebAssembly: Node's own decoder is native code.

/** The most that one call into the library takes or gives. It may still fill its whole window, which takes tens of milliseconds. */
const PIECE_BYTES = 64 << 10;

/** RFC 7932 forbids these first seven bits. An extension uses them for windows of up to 1 GiB. */
const LARGE_WINDOW_BITS = 0x11;

type Library = typeof import('brotli-dec-wasm/web');
let loading: Promise<Library> | undefined;

async function load(): Promise<Library> {
  const library = await import('brotli-dec-wasm/web');
  const path = createRequire(import.meta.url).resolve('brotli-dec-wasm/web/bg.wasm');
  library.initSync({ module: await readFile(path) });
  return library;
}

/** The window of a stream that begins with these bytes (RFC 7932, section 9.1), taken as at least 128 KiB. */
export function windowBytes([first = 0]: Uint8Array): number {
  return 2 ** (17 + (first & 1 ? (first >> 1) & 7 : 0));
}

const damaged = (): ScanlineError => corrupt('The Brotli data is truncated or damaged.');

/** What one call into the library has done. */
export interface BrotliStep {
  readonly output: Uint8Array;
  readonly consumed: number;
  readonly next: 'input' | 'output' | 'end';
}

/** One stream's state in the library, in this thread or another. */
export interface BrotliStream {
  /** Throws `corrupt_image` for bad data. */
  advance(input: Uint8Array): BrotliStep | Promise<BrotliStep>;
  free(): void;
}

export async function openBrotliStream(): Promise<BrotliStream> {
  const { DecompressStream, BrotliStreamResultCode: Code } = await (loading ??= load());
  const stream = new DecompressStream();
  return {
    advance(input) {
      try {
        const result = stream.decompress(input, PIECE_BYTES);
        const { buf: output, code, input_offset: consumed } = result;
        result.free();
        if (code === Code.ResultSuccess) return { output, consumed, next: 'end' };
        const hasMore = code === Code.NeedsMoreOutput || output.length === PIECE_BYTES;
        return { output, consumed, next: hasMore ? 'output' : 'input' };
      } catch {
        throw damaged();
      }
    },
    free: () => stream.free(),
  };
}

/**
 * Decompresses a stream as it is pulled, with a window of at most 16 MiB. It throws `corrupt_image` for bad
 * data, and `too_large` in place of giving more than `maxBytes` in all. Bytes after the stream's end are not read.
 */
export async function* decompressBrotli(
  source: ByteSource,
  maxBytes: number,
  open: () => BrotliStream | Promise<BrotliStream> = openBrotliStream,
): AsyncGenerator<Uint8Array> {
  const stream = await open();
  let [begun, total] = [false, 0];
  try {
    for await (const chunk of source) {
      if (!begun && (chunk[0] & 0x7f) === LARGE_WINDOW_BITS) throw damaged();
      begun ||= chunk.length > 0;
      for (let at = 0, more = false; more || at < chunk.length;) {
        const { output, consumed, next } = await stream.advance(chunk.subarray(at, at + PIECE_BYTES));
        at += consumed;
        total += output.length;
        if (total > maxBytes)
          throw new ScanlineError('too_large', `The Brotli data unpacks to more than ${maxBytes} bytes.`);
        if (output.length > 0) yield output;
        if (next === 'end') return;
        more = next === 'output';
      }
    }
    throw damaged();
  } finally {
    stream.free();
  }
}
