import { JobSession } from '../../src/engine/session.js';
import { openInputImage } from '../../src/engine/opening/input-image.js';
import { collectRaster } from '../../src/image/raster.js';
import { paint, pixelAt } from './images.js';

/** A file's header and its frames, straight from its interleaved decoder. */
export async function decodeFrames(file, host = {}) {
  const session = new JobSession(host);
  const source = await openInputImage(session.read([file]), session);
  const decoder = source.decoder({});
  const frames = [];
  const rasters = session.inWorkspace(decoder.memory, async function* (workspace) {
    for await (const { strips, delay } of decoder.frames(workspace))
      yield await collectRaster(workspace, decoder.shape, strips, delay);
  });
  for await (const { shape, data, delay } of rasters) frames.push({ ...shape, data, delay });
  return { header: source.header, frames };
}

/** As RGBA, with no colour left in transparent pixels. */
export function visibleRgba(image) {
  return paint(image.width, image.height, 4, (x, y) => {
    const pixel = pixelAt(image, x, y);
    const alpha = image.channels % 2 ? 255 : pixel.pop();
    return alpha === 0 ? [0, 0, 0, 0] : [pixel[0], pixel[1] ?? pixel[0], pixel[2] ?? pixel[0], alpha];
  });
}

/** Frames of one size as one tall RGBA image, as sharp gives an animation. */
export function stacked(frames) {
  const data = Buffer.concat(frames.map((frame) => visibleRgba(frame).data));
  return { data, width: frames[0].width, height: frames[0].height * frames.length, channels: 4 };
}
