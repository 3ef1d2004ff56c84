import { TruncatedError } from '../../../image/errors.js';
import { forgive } from '../../../image/lenient.js';
import { channelsFor, type Shape } from '../../../image/picture.js';
import { stillFrame, stripsOf, type Frame, type Strips } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { Canvas } from '../../../image/canvas.js';
import type { InterleavedDecoder } from '../../../image/format.js';
import type { FrameControl } from '../frame-control.js';
import { RowReader } from './rows.js';
import type { PngParser } from './structure.js';
import { GREY } from '../syntax.js';

function shapeOf({ header, storage }: PngParser, alpha: boolean): Shape {
  const { width, height, bitDepth } = header;
  const bilevel = storage.colourType === GREY && bitDepth === 1;
  return {
    width,
    height,
    channels: channelsFor(header.channels > 2, alpha),
    depth: bitDepth === 16 ? 16 : bilevel ? 1 : 8,
    layout: bitDepth === 16 ? 'float' : 'bytes',
  };
}

/** With `lenient`, an animation that is cut off between frames ends with those that it has. */
async function laterFrame(parser: PngParser): Promise<FrameControl | undefined> {
  try {
    return await parser.nextFrame();
  } catch (error) {
    if (!(error instanceof TruncatedError)) throw error;
    forgive(error, parser.context);
    return undefined;
  }
}

async function* composedFrames(workspace: Workspace, parser: PngParser, shape: Shape): AsyncIterable<Frame> {
  const images = new RowReader(workspace, parser, shape);
  const canvas = new Canvas(workspace, shape);
  let control = parser.firstControl ?? (await parser.nextFrame());
  if (!control) throw parser.missing('its first frame');
  for (let index = 0; control; index++) {
    await canvas.draw(images.read(control), control);
    yield { index, delay: parser.header.animated ? control.delay : 0, strips: stripsOf(canvas.pixels) };
    if (images.incomplete || index + 1 === parser.declaredFrames) return;
    control = await laterFrame(parser);
  }
}

function stillStrips(workspace: Workspace, parser: PngParser, shape: Shape): Strips {
  const strips = new RowReader(workspace, parser, shape).read(shape);
  const { keepsMetadata, duplex } = parser.context;
  // Without `duplex`, the engine has read ahead for the metadata after the pixels.
  if (!keepsMetadata || !duplex) return strips;
  return (async function* () {
    yield* strips;
    await parser.noteLateChunks();
  })();
}

export function pngDecoder(parser: PngParser): InterleavedDecoder {
  const { header, declaredFrames, firstControl } = parser;
  // An image that is no part of the animation is only for programs that know no APNG.
  const composed = header.animated || (declaredFrames !== undefined && !firstControl);
  // Any frame may uncover the transparent background.
  const shape = shapeOf(parser, header.alpha || composed);
  return {
    shape,
    memory: RowReader.memory(parser, shape) + (composed ? Canvas.memory(shape) : 0),
    frames: (workspace) =>
      composed ? composedFrames(workspace, parser, shape) : stillFrame(stillStrips(workspace, parser, shape)),
  };
}
