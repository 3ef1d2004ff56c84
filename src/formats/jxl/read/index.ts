import { matchesAt, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt, unsupported } from '../../../image/errors.js';
import type { Header } from '../../../image/header.js';
import { orientedSize } from '../../../image/orientation.js';
import type { OpenImage, ReadContext } from '../../../image/format.js';
import { boxesIn, readBoxHead, unwrapExif } from '../../../isobmff/boxes.js';
import { libraryDecoder, retainFile, type Codec } from '../../../library-codecs/pixels.js';
import { CODESTREAM_SIGNATURE, NeedMoreBytes, parseCodestream } from './codestream.js';

/** It decodes to floats. */
const CODEC: Codec = {
  label: 'JPEG XL',
  module: new URL('library.js', import.meta.url),
  bytesPerPixel: 68,
};

const STEP_BYTES = 32;
const MAX_HEADER_BYTES = 16_384;

/** The codestream in small pieces, out of whatever boxes it is spread over. */
async function* codestreamPieces(reader: ByteReader, bare: boolean): AsyncGenerator<Uint8Array> {
  for (;;) {
    const { type, length } = bare ? { type: 'jxlc', length: Infinity } : await readBoxHead(reader);
    // A partial codestream begins with its index.
    const skipped = type === 'jxlc' ? 0 : type === 'jxlp' ? Math.min(4, length) : length;
    await reader.skip(skipped);
    for (let left = length - skipped; left > 0; left -= STEP_BYTES) {
      const piece = await reader.peek(Math.min(left, STEP_BYTES));
      if (piece.length === 0) throw reader.truncated();
      yield reader.consume(piece.length);
    }
  }
}

async function readHeader(reader: ByteReader, bare: boolean): Promise<Header> {
  let bytes: Uint8Array = new Uint8Array();
  for await (const piece of codestreamPieces(reader, bare)) {
    bytes = Buffer.concat([bytes, piece]);
    try {
      return parseCodestream(bytes);
    } catch (error) {
      if (!(error instanceof NeedMoreBytes)) throw error;
    }
    if (bytes.length > MAX_HEADER_BYTES) break;
  }
  throw corrupt(`The JPEG XL header is longer than ${MAX_HEADER_BYTES} bytes.`);
}

export async function openJxl(reader: ByteReader, context: ReadContext): Promise<OpenImage> {
  const { job } = context;
  const bare = matchesAt(await reader.peek(2), CODESTREAM_SIGNATURE);
  if (context.purpose === 'pixels') retainFile(reader, job);
  const stored = await readHeader(reader, bare);
  context.onSize(stored);
  if (context.purpose === 'facts')
    return { header: stored, survey: async () => ({ frames: stored.animated ? undefined : 1 }) };

  if (stored.animated && context.firstFrame > 0)
    throw unsupported('Only the first frame of an animated JPEG XL can be read.');
  const input = await reader.readRetained();
  // The library turns the picture upright and into sRGB itself.
  const size = orientedSize(stored, stored.orientation);
  const header: Header = { ...stored, ...size, orientation: 1 };
  for (const { type, body } of bare ? [] : boxesIn(input)) {
    if (type === 'Exif') header.metadata.exif = unwrapExif(body);
    if (type === 'xml ') header.metadata.xmp = body;
  }
  return {
    header,
    decoder: () => libraryDecoder({ codec: CODEC, input, size, channels: header.channels }, job),
  };
}
