// The constants of the GIF89a specification that reading and writing share.

export const EXTENSION = 0x21;
export const IMAGE = 0x2c;
export const TRAILER = 0x3b;

export const GRAPHIC_CONTROL = 0xf9;
export const COMMENT = 0xfe;
export const APPLICATION = 0xff;

export const HAS_PALETTE = 0x80;
export const INTERLACED = 0x40;

/** What becomes of an image's rectangle once it has been shown. */
export const KEEP = 1;
export const CLEAR = 2;
export const RESTORE = 3;

export const MAX_SIDE = 0xffff;
export const MS_PER_TICK = 10;

/** The first row and the step of each pass. */
const PASSES = [
  [0, 8],
  [4, 8],
  [2, 4],
  [1, 2],
];

/** The rows of an image in the order in which they are stored. */
export function* storedRows(height: number, interlaced: boolean): Generator<number> {
  for (const [first, step] of interlaced ? PASSES : [[0, 1]]) {
    for (let y = first; y < height; y += step) yield y;
  }
}
