import type { ByteReader } from '../../../image/byte-reader.js';
import type { OpenImage, ReadContext } from '../../../image/format.js';
import { mayHaveAlpha } from './omitted-alpha.js';
import { checkSize } from './picture.js';
import { webpDecoder } from './pixels.js';
import { forgiveTruncation } from './span.js';
import { delayOf, WebpParser } from './structure.js';

export async function openWebp(reader: ByteReader, context: ReadContext): Promise<OpenImage> {
  const parser = await WebpParser.open(reader, context);
  const { header, content } = parser;
  context.onSize(header);

  async function readOn(): Promise<void> {
    try {
      await parser.readOn();
    } catch (error) {
      if (!content.still && content.frames.length === 0) throw error;
      forgiveTruncation(error, context);
    }
    parser.completeHeader();
  }

  // Metadata comes last, and EXIF's orientation decides which side is the width.
  if (context.purpose === 'pixels' || parser.announcesMetadata) await readOn();
  const bitstream = content.still?.bitstream;
  if (bitstream) await checkSize(bitstream, header);
  if (
    bitstream?.type === 'VP8L' &&
    !header.alpha &&
    (await mayHaveAlpha(bitstream.data, header, context.job))
  )
    parser.showAlpha();
  return {
    header,
    decoder: (hints) => webpDecoder(header, content, context, hints),
    async survey() {
      await readOn();
      return header.animated
        ? { frames: content.frames.length, delays: content.frames.map(delayOf) }
        : { frames: 1 };
    },
  };
}
