import { gunzip, isGzip } from '../../compression/gzip.js';
import { ByteReader } from '../../image/byte-reader.js';
import { expectAllocation } from '../../image/heap.js';
import { discard } from '../../library-codecs/discard.js';
import { checkDrawing } from './limits.js';
import { decodeMarkup } from './markup.js';
import type { SourceRequest } from './protocol.js';

// Runs isolated.

const ResizableBuffer = ArrayBuffer as unknown as new (
  length: number,
  options: { maxByteLength: number },
) => ArrayBuffer & { resize(length: number): void };

async function inflatedText({ file, length }: SourceRequest): Promise<string> {
  expectAllocation(length);
  // A resizable buffer's pages go straight back to the system, where `malloc` would keep a large block for each thread.
  const buffer = new ResizableBuffer(length, { maxByteLength: length });
  const bytes = new Uint8Array(buffer);
  let at = 0;
  for await (const chunk of gunzip(
    new ByteReader([file]),
    { pause: () => undefined },
    'The compressed SVG',
  )) {
    bytes.set(chunk, at);
    at += chunk.length;
    discard(chunk);
  }
  const text = decodeMarkup(bytes);
  buffer.resize(0);
  return text;
}

/** The text of a drawing, within the limits. */
export async function readText(request: SourceRequest): Promise<string> {
  const text = isGzip(request.file) ? await inflatedText(request) : decodeMarkup(request.file);
  checkDrawing(text, request);
  return text;
}
