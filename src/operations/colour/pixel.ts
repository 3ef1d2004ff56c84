import { hasAlpha, isGrey, type Colour } from '../../image/picture.js';
import { samplesOf, type Raster } from '../../image/raster.js';

/** One pixel of a frame in sRGB or grey. Too slow for a loop over all of them. */
export function colourAt(frame: Raster, x: number, y: number): Colour {
  const { shape } = frame;
  const [samples, full] = [samplesOf(frame), shape.layout === 'float' ? 1 : 255];
  const sample = (channel: number): number =>
    samples[(y * shape.width + x) * shape.channels + channel] / full;
  const step = isGrey(shape) ? 0 : 1;
  return [sample(0), sample(step), sample(2 * step), hasAlpha(shape) ? sample(shape.channels - 1) : 1];
}
