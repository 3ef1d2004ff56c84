import { setImmediate } from 'node:timers/promises';
import { ByteReader } from '../../image/byte-reader.js';
import { ScanlineError } from '../../image/errors.js';
import { checkLimit, type Limits } from '../../image/limits.js';
import { SourceError, type Place } from '../sources/source.js';

type Bytes = AsyncIterable<Uint8Array>;

const SUBJECT = 'The body';
const MAX_LAYERS = 2;

/** This runs on the main thread, which gets a turn after every piece. */
const SHARING = { pause: (): Promise<void> => setImmediate() };

async function* decodeLayer(bytes: Bytes, coding: string, limits: Limits): Bytes {
  let length = 0;
  const reader = new ByteReader(bytes, (size) => {
    checkLimit(limits, 'maxBytes', (length += size), `The original has at least ${length} bytes`);
    return undefined;
  });
  if (coding === 'br') {
    const { decompressBrotli } = await import('../../compression/brotli.js');
    for await (const chunk of decompressBrotli(reader.rest(), limits.maxBytes))
      yield await setImmediate(chunk);
    return;
  }
  const { gunzip, inflate } = await import('../../compression/gzip.js');
  yield* (coding === 'deflate' ? inflate : gunzip)(reader, SHARING, SUBJECT);
}

async function* blamingTheSource(bytes: Bytes, header: string, place: Place): Bytes {
  try {
    yield* bytes;
  } catch (error) {
    if (!(error instanceof ScanlineError) || error.code !== 'corrupt_image') throw error;
    throw new SourceError(place, `sent damaged or truncated ${header} data`, { code: 'bad_encoding' });
  }
}

/** A body without its `Content-Encoding`; undefined if it has none. The reader bounds the result. */
export function decodedBody(body: Bytes, header: string, place: Place, limits: Limits): Bytes | undefined {
  // Stores repeat whatever the uploader set, such as utf-8 or aws-chunked, and browsers pass over that.
  const codings = header
    .toLowerCase()
    .split(/\s*,\s*/)
    .filter((coding) => /^(gzip|x-gzip|deflate|br|zstd|compress)$/.test(coding));
  if (codings.length === 0) return undefined;
  const named = codings.slice(0, MAX_LAYERS + 1).join(', ');
  if (codings.length > MAX_LAYERS || codings.some((coding) => coding === 'zstd' || coding === 'compress'))
    throw new SourceError(place, `sent it encoded as ${named}, which is not read`, { code: 'bad_encoding' });
  const decoded = codings.reduceRight((bytes, coding) => decodeLayer(bytes, coding, limits), body);
  return blamingTheSource(decoded, named, place);
}
