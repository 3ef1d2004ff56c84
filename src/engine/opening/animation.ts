import { invalidQuery, ScanlineError } from '../../image/errors.js';
import { createHeader } from '../../image/header.js';
import { checkLimit } from '../../image/limits.js';
import { hasAlpha, TRANSPARENT, WHITE } from '../../image/picture.js';
import { rasterStrips } from '../../image/raster.js';
import { allocateStrip, stripBytes } from '../../image/strip.js';
import { renderCell } from './cell.js';
import { commonShape, openSecondImages } from './second-image.js';
import type { Assembler } from './input-image.js';

const DEFAULT_DELAY_MS = 100;

export interface AnimateOptions {
  readonly fps?: number;
  /** In milliseconds. */
  readonly delay?: number;
  /** Plays in all; 0, the default, is for ever. */
  readonly loop?: number;
}

/** The named inputs as frames, GIF by default. Each is fitted into the size of the first. */
export function animationOf(names: readonly string[], { fps, delay, loop = 0 }: AnimateOptions): Assembler {
  return async (session, profile) => {
    if (fps !== undefined && delay !== undefined) throw invalidQuery('Give either fps or delay, not both.');
    if (names.length === 0)
      throw new ScanlineError(
        'invalid_request',
        'An animation needs frames. Send them as multipart file parts.',
      );
    checkLimit(session.limits, 'maxFrames', names.length, `The request has ${names.length} frames`);
    const images = await openSecondImages(names, session, profile);
    const shape = commonShape(images, images[0].picture);
    const { width, height, channels } = shape;
    // Rounding the times and not the delays keeps a rate such as 30 a second from drifting.
    const timeOf = (index: number): number =>
      Math.round(index * (fps ? 1000 / fps : (delay ?? DEFAULT_DELAY_MS)));
    return {
      format: session.catalog.formats.find(({ name }) => name === 'gif'),
      header: createHeader({
        width,
        height,
        channels,
        animated: true,
        exactDelays: true,
        loop,
        frames: images.length,
      }),
      decoder: () => ({
        shape,
        memory: stripBytes(shape),
        async *frames(workspace) {
          const buffer = allocateStrip(workspace, shape);
          for (const [index, image] of images.entries()) {
            const raster = await renderCell(image, shape, hasAlpha(shape) ? TRANSPARENT : WHITE, {}, session);
            yield {
              index,
              delay: timeOf(index + 1) - timeOf(index),
              strips: rasterStrips(workspace, raster, buffer),
            };
            session.release(raster.data.length);
          }
        },
      }),
      pixelsCounted: true,
    };
  };
}
