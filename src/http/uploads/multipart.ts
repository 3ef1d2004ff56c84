import { on } from 'node:events';
import { Readable } from 'node:stream';
import { Busboy } from '@fastify/busboy';
import { ByteReader } from '../../image/byte-reader.js';
import { ScanlineError } from '../../image/errors.js';
import type { Spool } from '../shared/spool.js';

export const MAX_FIELD_BYTES = 32_768;

/** Of all fields together. A form's own long texts are of no interest, so beyond it only the names are kept. */
const MAX_FORM_BYTES = 256 * 1024;

export interface Field {
  readonly name: string;
  readonly text: string;
  /** Whether it was too long to be kept whole. */
  readonly cut: boolean;
}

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
 * otherwise added to `fields`. A file input that was left empty is no part.
 */
export async function* partsOf(
  body: AsyncIterable<Uint8Array>,
  contentType: string,
  wanted: readonly string[],
  maxParts: number,
  fields: Field[],
): AsyncGenerator<Part> {
  let current: Readable | undefined;
  try {
    const parser = new Busboy({
      headers: { 'content-type': contentType },
      limits: { parts: maxParts, fieldSize: MAX_FIELD_BYTES },
      isPartAFile: (name = '', type = '', fileName) =>
        fileName !== undefined || wanted.includes(name) || /^(image\/|application\/octet-stream)/.test(type),
    });
    const fail = (error: unknown): void => {
      current?.destroy(malformed(error));
      parser.destroy(malformed(error));
    };
    parser.on('error', fail);
    parser.on('file', (_name, stream) => stream.on('error', () => undefined));
    let formBytes = 0;
    parser.on('field', (name = '', text, _nameCut, cut) => {
      const kept = !cut && formBytes + text.length <= MAX_FORM_BYTES;
      if (kept) formBytes += text.length;
      fields.push({ name: name.slice(0, 100), text: kept ? text : '', cut: !kept });
    });
    parser.on('partsLimit', () =>
      fail(
        new ScanlineError(
          'too_large',
          `The body has more parts than the limit of ${maxParts} (SCANLINE_MAX_PARTS).`,
        ),
      ),
    );
    const files = on(parser, 'file', { close: ['finish'] }) as AsyncIterable<
      [string | undefined, Readable, string?]
    >;
    Readable.from(body, { objectMode: false }).on('error', fail).pipe(parser);
    for await (const [name = '', stream, fileName] of files) {
      current = stream;
      const reader = new ByteReader(dataOf(stream));
      if (fileName || !(await reader.atEnd())) yield { name, data: reader.rest() };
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
