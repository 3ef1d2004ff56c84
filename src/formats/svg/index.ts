import type { ByteReader } from '../../image/byte-reader.js';
import { createHeader } from '../../image/header.js';
import { checkLimit } from '../../image/limits.js';
import { wholeOf } from '../../image/picture.js';
import { defineFormat, type OpenImage, type ReadContext } from '../../image/format.js';
import { libraryDecoder, type Codec } from '../../library-codecs/pixels.js';
import { checkDrawing } from './read/limits.js';
import { attributesOf, decodeMarkup, findRoot, nameOf, type Tag } from './read/markup.js';
import { framed, naturalSize } from './read/viewport.js';

/** Filters, masks and groups each take a layer of their own. */
const CODEC: Codec = {
  label: 'SVG',
  module: new URL('read/library.js', import.meta.url),
  bytesPerPixel: 32,
};

/** How far comments, a doctype and the root's own attributes may run. */
const MAX_PROLOG_BYTES = 4 << 20;

/** The root element, if it is an svg, with the text that holds it. Consumes nothing. */
async function peekRoot(
  reader: ByteReader,
): Promise<{ text: string; root: Tag; length: number } | undefined> {
  for (let wanted = 256; wanted <= MAX_PROLOG_BYTES; wanted *= 2) {
    const bytes = await reader.peek(wanted);
    const text = decodeMarkup(bytes);
    if (!/^\s*(<|$)/.test(text)) break;
    const root = findRoot(text);
    if (root)
      return /^(\w+:)?svg$/.test(nameOf(text, root)) ? { text, root, length: bytes.length } : undefined;
    if (bytes.length < wanted) break;
  }
  return undefined;
}

async function open(reader: ByteReader, context: ReadContext): Promise<OpenImage> {
  const { job } = context;
  const start = await peekRoot(reader);
  if (!start) throw reader.truncated();
  const header = createHeader({
    ...naturalSize(attributesOf(start.text, start.root)),
    channels: 4,
    vector: true,
  });
  context.onSize(header);
  if (context.purpose === 'facts') {
    reader.consume(start.length);
    return { header };
  }

  let length = reader.buffered.length;
  reader.retain(async (bytes) =>
    checkLimit(job.limits, 'maxSvgBytes', (length += bytes), `The SVG has at least ${length} bytes`),
  );
  const text = decodeMarkup(await reader.readRetained());
  await checkDrawing(text, context);
  return {
    header,
    decoder({ resize }) {
      const { window, size } = resize ?? { window: wholeOf(header), size: header };
      const input = framed(text, start.root, window, size);
      return {
        ...libraryDecoder({ codec: CODEC, input, size, channels: 4 }, job),
        resized: resize !== undefined,
      };
    },
  };
}

/** A drawing begins with a tag, white space or a byte-order mark. */
const FIRST_BYTES = [0x3c, 0x20, 0x09, 0x0a, 0x0d, 0xef, 0xfe, 0xff, 0x00];

export const svg = defineFormat({
  name: 'svg',
  mime: 'image/svg+xml',
  sniff: async (head, reader) => FIRST_BYTES.includes(head[0]) && (await peekRoot(reader)) !== undefined,
  open,
});
