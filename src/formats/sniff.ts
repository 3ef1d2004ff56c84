import type { ByteReader } from '../image/byte-reader.js';
import { ScanlineError, unsupported } from '../image/errors.js';
import { SNIFF_BYTES, type Format } from '../image/format.js';
import { describeLookalike, LOOKALIKE_BYTES } from './lookalikes.js';

/** Finds the format from the content alone, and consumes nothing. */
export async function findFormat(
  reader: ByteReader,
  formats: readonly Format[],
): Promise<Format | undefined> {
  const head = await reader.peek(SNIFF_BYTES);
  for (const format of formats) {
    if (await format.sniff?.(head, reader)) return format;
  }
  return undefined;
}

/** The same, or an error that says what the input is instead. */
export async function sniffFormat(reader: ByteReader, formats: readonly Format[]): Promise<Format> {
  const head = await reader.peek(SNIFF_BYTES);
  if (head.length === 0)
    throw new ScanlineError(
      'invalid_request',
      'The input is empty. Send the bytes of an image, as with curl --data-binary @photo.jpg.',
    );
  const format = await findFormat(reader, formats);
  if (format) return format;
  const lookalike = describeLookalike(await reader.peek(LOOKALIKE_BYTES));
  if (lookalike) throw unsupported(lookalike);
  const start = Buffer.from(head).toString('hex').replaceAll(/..\B/g, '$& ');
  const names = formats.filter((known) => known.open !== undefined).map(({ name }) => name);
  throw unsupported(
    `The input is in no known format: it begins with the bytes ${start}. Known are ${names.join(', ')}.`,
  );
}
