import { corrupt } from '../../../image/errors.js';
import type { Header } from '../../../image/header.js';
import type { Job } from '../../../image/job.js';
import { sameSize, type Size } from '../../../image/picture.js';
import { allocateStrip, stripBytes, stripsOf } from '../../../image/strip.js';
import { Canvas, type Placement } from '../../../image/canvas.js';
import type { InterleavedDecoder } from '../../../image/format.js';
import {
  codecMemory,
  decodeWith,
  libraryDecoder,
  rgbaShape,
  rgbaStrips,
  type Codec,
} from '../../../library-codecs/pixels.js';
import {
  bitstreamFacts,
  Flag,
  FRAME_HEADER_BYTES,
  FrameFlag,
  isBitstream,
  pixelChunksIn,
  read24,
  webpFile,
  type Chunk,
} from '../riff.js';

const CODEC: Codec = {
  label: 'WebP',
  module: new URL('library.js', import.meta.url),
  bytesPerPixel: 12,
};

export interface WebpContent {
  /** A still image's alpha and bitstream. */
  still: Chunk[];
  /** The bodies of the ANMF chunks. */
  readonly frames: Uint8Array[];
}

/** The library gets one frame and nothing else, once its bitstream is seen to have the size that was declared. */
function stillFile(chunks: readonly Chunk[], size: Size): Uint8Array {
  const bitstream = chunks.find(isBitstream);
  if (!bitstream) throw corrupt('The WebP is truncated or damaged: an image has no pixel data.');
  if (!sameSize(bitstreamFacts(bitstream), size))
    throw corrupt("The WebP's pixel data is not of the size that its header gives.");
  return webpFile(size, Flag.alpha, chunks);
}

function placementOf(frame: Uint8Array, canvas: Size): Placement {
  const [x, y, width, height] = [
    2 * read24(frame, 0),
    2 * read24(frame, 3),
    read24(frame, 6) + 1,
    read24(frame, 9) + 1,
  ];
  if (x + width > canvas.width || y + height > canvas.height)
    throw corrupt('A frame of the WebP lies outside its canvas.');
  const flags = frame[FRAME_HEADER_BYTES - 1];
  return {
    x,
    y,
    width,
    height,
    blend: !(flags & FrameFlag.replace),
    disposal: flags & FrameFlag.clearAfter ? 'clear' : 'keep',
  };
}

export function webpDecoder(header: Header, { still, frames }: WebpContent, job: Job): InterleavedDecoder {
  if (!header.animated) {
    const alpha = header.alpha || still.some(({ type }) => type === 'ALPH');
    return libraryDecoder(
      { codec: CODEC, input: stillFile(still, header), size: header, channels: alpha ? 4 : 3 },
      job,
    );
  }
  const shape = rgbaShape(header);
  return {
    shape,
    memory: Canvas.memory(shape) + stripBytes(shape) + codecMemory(CODEC, shape),
    async *frames(workspace) {
      const canvas = new Canvas(workspace, shape);
      const buffer = allocateStrip(workspace, shape);
      for (const [index, frame] of frames.entries()) {
        const placement = placementOf(frame, shape);
        const file = stillFile(pixelChunksIn(frame.subarray(FRAME_HEADER_BYTES)), placement);
        await canvas.draw(
          rgbaStrips(workspace, await decodeWith(CODEC, file, placement, job), buffer),
          placement,
        );
        yield { index, delay: read24(frame, 12), strips: stripsOf(canvas.pixels) };
      }
    },
  };
}
