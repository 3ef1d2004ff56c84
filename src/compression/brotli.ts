import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { ByteSource } from '../image/byte-reader.js';
import { corrupt, ScanlineError } from '../image/errors.js';

// Brotli (RFC 7932), by a library in WebAssembly: Node's own decoder is native code.

/** The most that one call into the library takes or gives, which keeps it under a millisecond or so. */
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

function advance(
  stream: InstanceType<Library['DecompressStream']>,
  input: Uint8Array,
): { output: Uint8Array; code: number; consumed: number } {
  try {
    const result = stream.decompress(input, PIECE_BYTES);
    const step = { output: result.buf, code: result.code, consumed: result.input_offset };
    result.free();
    return step;
  } catch {
    throw damaged();
  }
}

/**
 * Decompresses a stream as it is pulled, with a window of at most 16 MiB. It throws `corrupt_image` for bad
 * data, and `too_large` in place of giving more than `maxBytes` in all. Bytes after the stream's end are not read.
 */
export async function* decompressBrotli(source: ByteSource, maxBytes: number): AsyncGenerator<Uint8Array> {
  const { DecompressStream, BrotliStreamResultCode: Code } = await (loading ??= load());
  const stream = new DecompressStream();
  let [begun, total] = [false, 0];
  try {
    for await (const chunk of source) {
      if (!begun && (chunk[0] & 0x7f) === LARGE_WINDOW_BITS) throw damaged();
      begun ||= chunk.length > 0;
      for (let at = 0, more = false; more || at < chunk.length;) {
        const { output, code, consumed } = advance(stream, chunk.subarray(at, at + PIECE_BYTES));
        at += consumed;
        total += output.length;
        if (total > maxBytes)
          throw new ScanlineError('too_large', `The Brotli data unpacks to more than ${maxBytes} bytes.`);
        if (output.length > 0) yield output;
        if (code === Number(Code.ResultSuccess)) return;
        more = code === Number(Code.NeedsMoreOutput) || output.length === PIECE_BYTES;
      }
    }
    throw damaged();
  } finally {
    stream.free();
  }
}
