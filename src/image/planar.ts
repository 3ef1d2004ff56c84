import type { Picture, Size } from './picture.js';
import type { Strip } from './strip.js';

/**
 * One component of a JPEG at its own resolution. Sample (i, j) covers the picture's pixels from
 * (x + i * stepX, y + j * stepY), so chroma subsampling and decoding at reduced scale are both just
 * larger steps, and the picture keeps its exact size.
 */
export interface Plane extends Size {
  readonly x: number;
  readonly y: number;
  readonly stepX: number;
  readonly stepY: number;
}

/** A picture as separate 8-bit planes: the layout that takes JPEG to JPEG without a colour conversion. */
export interface PlanarShape extends Picture {
  readonly layout: 'planar';
  /** One for each channel. */
  readonly planes: readonly Plane[];
  /** Whether the first three planes are JFIF YCbCr, not the channels themselves. */
  readonly ycbcr: boolean;
  /** Whether that YCbCr has video's levels, 16..235 and 16..240. Only decoders give it; encoders never see it. */
  readonly limitedRange?: boolean;
  /** Whether the channels, once out of YCbCr, count down from 255, as Adobe stores ink. Per channel. */
  readonly inverted?: readonly boolean[];
}

/** The next rows of every plane, for about the same rows of the picture. The rules of `Strips` apply. */
export type Band = readonly Strip[];
export type Bands = AsyncIterable<Band>;

/** How many pixels across and down share one chroma sample. */
export interface Subsampling {
  readonly x: 1 | 2;
  readonly y: 1 | 2;
}

/** The plane that covers `size` from its top left corner. */
export function planeOver(size: Size, stepX: number, stepY: number): Plane {
  return {
    x: 0,
    y: 0,
    stepX,
    stepY,
    width: Math.ceil(size.width / stepX),
    height: Math.ceil(size.height / stepY),
  };
}
