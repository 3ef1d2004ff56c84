import { matchesAt, type ByteReader } from '../../image/byte-reader.js';
import { createHeader, type Header } from '../../image/header.js';
import { defineFormat, type OpenImage, type ReadContext } from '../../image/format.js';
import { ImageArea } from './read/image-area.js';
import { gifDecoder } from './read/pixels.js';
import { gifEncoder } from './write/index.js';
import { delayOf, GifParser, isInterlaced, paletteSize, type Descriptor } from './read/structure.js';

const SCREEN_BYTES = 13;

/** A delay in a survey's list, and its text in the answer. */
const DELAY_BYTES = 16;

function describePalette(header: Header, colours: number): void {
  if (colours > 0) Object.assign(header, { paletteSize: colours, bitDepth: Math.log2(colours) });
}

const hasHoles = (image: Descriptor | undefined): boolean => image?.control?.transparent !== undefined;

function hidesBackground(image: Descriptor, { width, height }: Header): boolean {
  return image.x === 0 && image.y === 0 && image.width >= width && image.height >= height && !hasHoles(image);
}

/** Some writers leave the screen too small, and browsers then take the size of a first image in its corner. */
function growScreen(header: Header, { x, y, width, height }: Descriptor): void {
  if (x > 0 || y > 0) return;
  header.width = Math.max(header.width, width);
  header.height = Math.max(header.height, height);
}

/** Only a second frame shows that a GIF is animated, so the header takes in all of the first. */
async function open(reader: ByteReader, context: ReadContext): Promise<OpenImage> {
  const screen = await reader.readView(SCREEN_BYTES);
  const header = createHeader({ width: screen.getUint16(6, true), height: screen.getUint16(8, true) });
  const colours = paletteSize(screen.getUint8(10));
  describePalette(header, colours);
  context.onSize(header);

  const palette = (await reader.read(colours * 3)).slice();
  const parser = new GifParser(reader, context, header, palette);
  const setAlpha = (alpha: boolean): void => void Object.assign(header, { alpha, channels: alpha ? 4 : 3 });
  await parser.start();
  if (parser.upcoming) {
    growScreen(header, parser.upcoming);
    context.onSize(header);
    describePalette(header, paletteSize(parser.upcoming.flags));
    header.progressive = isInterlaced(parser.upcoming);
    setAlpha(!hidesBackground(parser.upcoming, header));
  }
  const first = await parser.readFrame();
  header.animated = parser.upcoming !== undefined;
  setAlpha(!first.some((image) => hidesBackground(image, header)) || hasHoles(parser.upcoming));
  if (header.animated) header.loop ??= 1;
  else header.frames = 1;
  if (colours > 0 && ![...first, parser.upcoming].some((image) => image && paletteSize(image.flags) > 0))
    header.palette = palette;

  return {
    header,
    decoder: () => gifDecoder(header, parser, first, context.job),
    async *scanFrames(queue) {
      const area = new ImageArea(header, context.job.limits);
      const ahead = parser.fork(queue);
      for (let images = first, count = 1; images.length > 0; images = await ahead.readFrame()) {
        for (const image of images) area.add(image);
        yield count++;
        await context.job.pause();
      }
    },
    async survey() {
      if (!header.animated) return { frames: 1 };
      const delays = [delayOf(first)];
      while (parser.upcoming) {
        await context.job.reserve(DELAY_BYTES, 'the list of delays');
        delays.push(delayOf(await parser.readFrame()));
      }
      return { frames: delays.length, delays };
    },
  };
}

export const gif = defineFormat({
  name: 'gif',
  mime: 'image/gif',
  sniff: (head) => matchesAt(head, 'GIF87a') || matchesAt(head, 'GIF89a'),
  open,
  encoder: gifEncoder,
  repack: async (...args) => (await import('./repack.js')).repackGif(...args),
});
