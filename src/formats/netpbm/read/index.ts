import type { ByteReader } from '../../../image/byte-reader.js';
import { cannotApply } from '../../../image/errors.js';
import { createHeader, type Metadata } from '../../../image/header.js';
import { checkLimit } from '../../../image/limits.js';
import { admitBlock } from '../../../metadata/limit.js';
import { sameSize, type Shape } from '../../../image/picture.js';
import {
  allocateStrip,
  byteRow,
  floatRow,
  sliceRows,
  stripBytes,
  type Strip,
  type Strips,
} from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { OpenImage, ReadContext } from '../../../image/format.js';
import { commentReader } from '../comments.js';
import { readHeader, startsImage, type NetpbmHeader } from './structure.js';
import { rowReader, skipSamples } from './pixels.js';
import { Scanner } from './scanner.js';

/** The header of the stream's next image. Anything else after an image is ignored. */
async function nextImage(scanner: Scanner): Promise<NetpbmHeader | undefined> {
  await scanner.skipBlanks();
  return (await startsImage(scanner.reader)) ? readHeader(scanner) : undefined;
}

async function* imageStrips(
  scanner: Scanner,
  image: NetpbmHeader,
  shape: Shape,
  workspace: Workspace,
  buffer: Strip,
): Strips {
  const readRow = rowReader(scanner, image);
  const rowAt = shape.layout === 'float' ? floatRow : byteRow;
  for (let top = 0; top < shape.height; top += buffer.rows) {
    const rows = Math.min(buffer.rows, shape.height - top);
    for (let row = 0; row < rows; row++) await readRow(rowAt(workspace, shape, buffer, row));
    yield sliceRows(buffer, 0, rows);
  }
}

/** Opens P1 to P7. The images of one stream are pages. */
export async function openNetpbm(reader: ByteReader, context: ReadContext): Promise<OpenImage> {
  const { firstFrame, job } = context;
  const metadata: Metadata = { text: {} };
  let textBytes = 0;
  const scanner = new Scanner(reader, commentReader(metadata.text), (length) =>
    admitBlock(metadata, 'text', (textBytes += length), job.limits),
  );
  /** Passes over an image, the stream's `count`th, and gives the one after it. */
  const skipImage = async (image: NetpbmHeader, count: number): Promise<NetpbmHeader | undefined> => {
    checkLimit(job.limits, 'maxFrames', count, `The file has at least ${count} images`);
    await skipSamples(scanner, image);
    return nextImage(scanner);
  };

  let first = await readHeader(scanner);
  for (let count = 1; count <= firstFrame; count++) {
    const next = await skipImage(first, count);
    if (!next) throw cannotApply(`There is no frame ${firstFrame}: the file has ${count}, counted from 0.`);
    first = next;
  }
  const { width, height, channels, maxval } = first;
  const header = createHeader({
    width,
    height,
    channels,
    maxval,
    bitDepth: 32 - Math.clz32(maxval),
    metadata,
  });
  context.onSize(header);
  const depth = maxval > 255 ? 16 : maxval > 1 ? 8 : 1;
  const shape: Shape = { width, height, channels, depth, layout: depth === 16 ? 'float' : 'bytes' };

  return {
    header,
    decoder: () => ({
      shape,
      memory: stripBytes(shape),
      async *frames(workspace) {
        const buffer = allocateStrip(workspace, shape);
        let index = firstFrame;
        for (let image: NetpbmHeader | undefined = first; image; image = await nextImage(scanner)) {
          if (!sameSize(image, first) || image.channels !== channels || (depth === 1 && image.maxval > 1)) {
            throw cannotApply(
              `Frame ${index} differs in size or kind from frame ${firstFrame}. Ask for one frame at a time.`,
            );
          }
          yield { index: index++, delay: 0, strips: imageStrips(scanner, image, shape, workspace, buffer) };
        }
      },
    }),
    async survey() {
      let frames = firstFrame;
      for (let image: NetpbmHeader | undefined = first; image;) image = await skipImage(image, ++frames);
      return { frames };
    },
  };
}
