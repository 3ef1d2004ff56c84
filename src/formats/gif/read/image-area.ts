import { checkLimit, type Limits } from '../../../image/limits.js';
import { intersect, wholeOf, type Region, type Size } from '../../../image/picture.js';

/** Holds the pixels of a GIF's images to the limit. An image can be larger than the screen, and a frame can have many. */
export class ImageArea {
  private pixels = 0;

  constructor(
    private readonly screen: Size,
    private readonly limits: Limits,
  ) {}

  /** Gives the part that is on the screen. An image with no such part is not decoded, so it does not count. */
  add(image: Region): Region | undefined {
    const visible = intersect(image, wholeOf(this.screen));
    if (visible) this.pixels += image.width * image.height;
    checkLimit(this.limits, 'maxPixels', this.pixels, `The GIF's images have at least ${this.pixels} pixels`);
    return visible;
  }
}
