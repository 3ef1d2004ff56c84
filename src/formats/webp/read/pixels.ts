import { Canvas, type Placement } from '../../../image/canvas.js';
import { corrupt } from '../../../image/errors.js';
import type { DecodeHints, Decoder, InterleavedDecoder, ReadContext } from '../../../image/format.js';
import type { Header } from '../../../image/header.js';
import type { Shape, Size } from '../../../image/picture.js';
import { planeOver } from '../../../image/planar.js';
import { stillFrame, stripsOf } from '../../../image/strip.js';
import { FRAME_HEADER_BYTES, FrameFlag, read24 } from '../riff.js';
import { LossyDecoder } from './lossy.js';
import { checkSize, lossyBands, needsLossless, PictureDecoder } from './picture.js';
import { delayOf, type Coded, type Content } from './structure.js';

/** The loop filter mends edges over 3 pixels either side, which hardly shows in a picture this much smaller. */
const UNFILTERED_REDUCTION = 5;

const noPixels = (): Error => corrupt('The WebP is truncated or damaged: an image has no pixel data.');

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

function animationDecoder(shape: Shape, { frames }: Content, context: ReadContext): InterleavedDecoder {
  const pictures = frames.flatMap(({ coded }) => coded ?? []);
  return {
    shape,
    // No frame is ever restored.
    memory: Canvas.memory(shape) / 2 + PictureDecoder.memory(shape, pictures),
    async *frames(workspace) {
      const canvas = new Canvas(workspace, shape);
      const decoder = new PictureDecoder(workspace, shape, context);
      for (const [index, frame] of frames.entries()) {
        const placement = placementOf(frame.head, shape);
        if (!frame.coded) throw noPixels();
        await checkSize(frame.coded.bitstream, placement);
        await canvas.draw(decoder.strips(frame.coded, placement), placement);
        yield { index, delay: delayOf(frame), strips: stripsOf(canvas.pixels) };
      }
    },
  };
}

function stillDecoder(
  shape: Shape,
  coded: Coded,
  context: ReadContext,
  { region, resize }: DecodeHints,
): Decoder {
  const endRow = region ? region.y + region.height : shape.height;
  const interleaved: InterleavedDecoder = {
    shape,
    memory: PictureDecoder.memory(shape, [coded]),
    frames: (workspace) =>
      stillFrame(new PictureDecoder(workspace, shape, context).strips(coded, shape, endRow)),
  };
  if (shape.channels === 4 || needsLossless(coded)) return interleaved;
  const reduction = resize
    ? Math.min(resize.window.width / resize.size.width, resize.window.height / resize.size.height)
    : 1;
  const options = { filter: reduction < UNFILTERED_REDUCTION, endRow };
  const planes = [1, 2, 2].map((step) => planeOver(shape, step, step));
  return {
    shape: { ...shape, layout: 'planar', planes, ycbcr: true, limitedRange: true },
    memory: LossyDecoder.memory(shape),
    bands: (workspace) => lossyBands(workspace, coded.bitstream, shape, options, context),
    interleaved,
  };
}

export function webpDecoder(
  header: Header,
  content: Content,
  context: ReadContext,
  hints: DecodeHints,
): Decoder {
  const { width, height, alpha, animated } = header;
  const shape: Shape = { width, height, channels: alpha || animated ? 4 : 3, depth: 8, layout: 'bytes' };
  if (animated) return animationDecoder(shape, content, context);
  if (!content.still) throw noPixels();
  return stillDecoder(shape, content.still, context, hints);
}
