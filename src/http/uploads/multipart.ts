import { on } from 'node:events';
import { Readable } from 'node:stream';
import { Busboy } from '@fastify/busboy';
import { ScanlineError } from '../../image/errors.js';
import type { Spool } from '../shared/spool.js';

export interface Part {
  readonly name: string;
  /** Must be read to its end before the next part is asked for. */
  readonly data: AsyncIterable<Uint8Array>;
}

export const isMultipart = (contentType: string): boolean =>
  /^\s*multipart\/form-data\s*(;|$)/i.test(contentType);

const malformed = (error: unknown): ScanlineError =>
  error instanceof ScanlineError
    ? error
    : new ScanlineError('invalid_request', `The multipart body is malformed: ${(error as Error).message}.`);

async function* dataOf(stream: Readable): AsyncGenerator<Uint8Array> {
  try {
    yield* stream;
  } catch (error) {
    throw malformed(error);
  }
}

/**
 * The file parts of a body, as they arrive. A text field counts as one if it is among `wanted`, and is
 * otherwise passed over.
 */
export async function* partsOf(
  body: AsyncIterable<Uint8Array>,
  contentType: string,
  wanted: readonly string[],
  maxParts: number,
): AsyncGenerator<Part> {
  let current: Readable | undefined;
  try {
    const parser = new Busboy({
      headers: { 'content-type': contentType },
      limits: { parts: maxParts, fieldSize: 1024 },
      isPartAFile: (name = '', type = '', fileName) =>
        fileName !== undefined || wanted.includes(name) || /^(image\/|application\/octet-stream)/.test(type),
    });
    const fail = (error: unknown): void => {
      current?.destroy(malformed(error));
      parser.destroy(malformed(error));
    };
    parser.on('error', fail);
    parser.on('file', (_name, stream) => stream.on('error', () => undefined));
    parser.on('partsLimit', () =>
      fail(
        new ScanlineError(
          'too_large',
          `The body has more parts than the limit of ${maxParts} (SCANLINE_MAX_PARTS).`,
        ),
      ),
    );
    const files = on(parser, 'file', { close: ['finish'] }) as AsyncIterable<[string | undefined, Readable]>;
    Readable.from(body, { objectMode: false }).on('error', fail).pipe(parser);
    for await (const [name = '', stream] of files) {
      current = stream;
      yield { name, data: dataOf(stream) };
    }
  } catch (error) {
    throw malformed(error);
  }
}

/** Keeps every part, and gives a way to read each from its start, in their order. A repeated name gets a number. */
export async function spoolParts(
  parts: AsyncIterable<Part>,
  spool: Spool,
): Promise<Map<string, () => AsyncIterable<Uint8Array>>> {
  const readers = new Map<string, () => AsyncIterable<Uint8Array>>();
  for await (const { name, data } of parts) {
    const start = spool.size;
    for await (const chunk of data) await spool.write(chunk);
    const end = spool.size;
    readers.set(readers.has(name) ? `${name} (part ${readers.size + 1})` : name, () =>
      spool.read(start, end),
    );
  }
  return readers;
}
