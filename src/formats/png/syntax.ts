import { crc32 } from 'node:zlib';
import type { Channels } from '../../image/picture.js';

export const SIGNATURE = '\x89PNG\r\n\x1a\n';
export const XMP_KEYWORD = 'XML:com.adobe.xmp';
export const MAX_PALETTE_ENTRIES = 256;
export const UNIT_METRE = 1;

/** Lengths and sizes must fit a signed 32-bit integer. */
export const MAX_NUMBER = 2 ** 31 - 1;

export const [GREY, RGB, INDEXED, GREY_ALPHA, RGBA] = [0, 2, 3, 4, 6];

/** The samples in a pixel of each colour type, and the bits that one may have. */
export const COLOUR_TYPES: Partial<Record<number, { samples: Channels; depths: readonly number[] }>> = {
  [GREY]: { samples: 1, depths: [1, 2, 4, 8, 16] },
  [RGB]: { samples: 3, depths: [8, 16] },
  [INDEXED]: { samples: 1, depths: [1, 2, 4, 8] },
  [GREY_ALPHA]: { samples: 2, depths: [8, 16] },
  [RGBA]: { samples: 4, depths: [8, 16] },
};

/** How a file stores its pixels. */
export interface Storage {
  readonly colourType: number;
  readonly samples: Channels;
  readonly bitDepth: number;
  /** Apple's variant for iOS apps: deflate with no zlib wrapping, blue first, and premultiplied alpha. */
  readonly cgbi?: boolean;
}

export const storedBytes = ({ samples, bitDepth }: Storage, pixels: number): number =>
  Math.ceil((pixels * samples * bitDepth) / 8);

/** Big-endian 32-bit numbers. */
export function words(...values: number[]): Uint8Array {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32BE(value, 4 * index));
  return bytes;
}

/** A whole chunk. Strings are Latin-1. */
export function chunk(type: string, ...parts: (ArrayLike<number> | string)[]): Uint8Array {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const bytes = Buffer.alloc(length + 12);
  let end = bytes.writeUInt32BE(length);
  for (const part of [type, ...parts]) {
    if (typeof part === 'string') bytes.write(part, end, 'latin1');
    else bytes.set(part, end);
    end += part.length;
  }
  bytes.writeUInt32BE(crc32(bytes.subarray(4, end)), end);
  return bytes;
}
