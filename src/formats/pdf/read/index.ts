import type { ByteReader } from '../../../image/byte-reader.js';
import { cannotApply, corrupt } from '../../../image/errors.js';
import type { DecodeHints, InterleavedDecoder, OpenImage, ReadContext } from '../../../image/format.js';
import { createHeader, type Header } from '../../../image/header.js';
import { sameSize, wholeOf, type Region, type Shape, type Size } from '../../../image/picture.js';
import { rasterBytes, rasterStrips } from '../../../image/raster.js';
import { allocateStrip, stripBytes, type Strip, type Strips } from '../../../image/strip.js';
import { retainFile } from '../../../library-codecs/pixels.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { Pdfium } from './pdfium.js';

/** PDFium places a page by 32-bit floats, which are exact up to this. */
const MAX_DRAWN_SIDE = 2 ** 24;

/** A point is a pixel, unless the query asks for a size. */
const inPixels = ({ width, height }: Size): Size => ({
  width: Math.max(Math.round(width), 1),
  height: Math.max(Math.round(height), 1),
});

/** What comes before `obj` where an object begins, and not in a script or a sentence that follows the file. */
const OBJECT_NUMBERS = /\d\s\d{1,5}\s$/;

/** PDFium would draw what it finds of a file that was cut off. A whole one has no object after its last trailer. */
function isCutOff(file: Uint8Array): boolean {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  const end = bytes.lastIndexOf('startxref');
  const trailer = end < 0 ? bytes.lastIndexOf('trailer') : end;
  if (trailer < 0) return true;
  for (let at = bytes.indexOf('obj', trailer); at >= 0; at = bytes.indexOf('obj', at + 1))
    if (OBJECT_NUMBERS.test(bytes.toString('latin1', at - 8, at))) return true;
  return false;
}

/** Where the whole page lies in a bitmap of `size` that shows `window` of it. */
function placementOf(page: Size, window: Region, size: Size): Region {
  const [across, down] = [size.width / window.width, size.height / window.height];
  const [width, height] = [Math.round(page.width * across), Math.round(page.height * down)];
  if (Math.max(width, height) > MAX_DRAWN_SIDE)
    throw cannotApply(
      `The query enlarges the PDF's page to ${width}x${height}; the most is ${MAX_DRAWN_SIDE} a side.`,
    );
  return { x: -Math.round(window.x * across), y: -Math.round(window.y * down), width, height };
}

function pdfDecoder(
  pdfium: Pdfium,
  header: Header,
  { resize }: DecodeHints,
  { job, firstFrame }: ReadContext,
): InterleavedDecoder {
  const { window, size } = resize ?? { window: wholeOf(header), size: header };
  const bitmap = { width: size.width, height: size.height };
  const shape: Shape = { ...bitmap, channels: 3, depth: 8, layout: 'bytes' };

  async function* pageStrips(page: number, workspace: Workspace, buffer: Strip): Strips {
    const drawn = await pdfium.draw({
      page,
      bitmap,
      placement: placementOf(header, window, bitmap),
      fonts: job.fonts,
    });
    const { width, height } = inPixels(drawn.size);
    if (!sameSize({ width, height }, header)) {
      throw cannotApply(
        `Page ${page} is ${width}x${height}, but page ${firstFrame} is ${header.width}x${header.height}. Ask for each with frame=.`,
      );
    }
    if (!drawn.complete) job.warn('not-drawn');
    yield* rasterStrips(workspace, { shape, data: drawn.data, delay: 0 }, buffer);
  }

  return {
    shape,
    resized: resize !== undefined,
    memory: rasterBytes(shape) + stripBytes(shape),
    async *frames(workspace) {
      const buffer = allocateStrip(workspace, shape);
      const pages = header.frames ?? 1;
      for (let index = firstFrame; index < pages; index++)
        yield { index, delay: 0, following: pages - 1 - index, strips: pageStrips(index, workspace, buffer) };
    },
  };
}

export async function openPdf(reader: ByteReader, context: ReadContext): Promise<OpenImage> {
  const { job } = context;
  retainFile(reader, job);
  const file = await reader.readRetained();
  if (isCutOff(file)) {
    if (!context.lenient) throw reader.truncated();
    job.warn('truncated');
  }
  const pdfium = new Pdfium(file, job);
  const { pages, size, text } = await pdfium.inspect(context.firstFrame);
  if (!(size.width * size.height > 0 && Math.max(size.width, size.height) <= MAX_DRAWN_SIDE))
    throw corrupt(`The PDF gives its page a size of ${size.width}x${size.height}.`);
  const header = createHeader({
    ...inPixels(size),
    exactSize: size,
    vector: true,
    frames: pages,
    metadata: { text },
  });
  context.onSize(header);
  return { header, decoder: (hints) => pdfDecoder(pdfium, header, hints, context) };
}
