import { cannotApply } from '../../image/errors.js';
import { hasAlpha, type Picture, type Shape } from '../../image/picture.js';
import { allocateStrip, gatherStrips, rowAddress, stripBytes } from '../../image/strip.js';
import type { Encoder } from '../../image/format.js';
import { INCHES_PER_METRE } from '../../metadata/density.js';
import { createShuffle } from './shuffle.js';
import {
  BIT_FIELDS,
  BYTE_MASKS,
  FIELDS,
  FILE_HEADER_BYTES,
  paddedRow,
  V3_BYTES,
  V5_BYTES,
} from './syntax.js';

const DEFAULT_DENSITY = { x: 96, y: 96 };
const MAX_PER_METRE = 2 ** 31 - 1;
const MAX_FILE_BYTES = 2 ** 32 - 1;
const CHUNK_BYTES = 128 * 1024;

/** Alpha needs a mask, and so a later version of the header. */
function headersOf(picture: Picture, stride: number, { x, y } = DEFAULT_DENSITY): Uint8Array {
  const alpha = hasAlpha(picture);
  const head = Buffer.alloc(FILE_HEADER_BYTES + (alpha ? V5_BYTES : V3_BYTES));
  const imageBytes = stride * picture.height;
  if (head.length + imageBytes > MAX_FILE_BYTES)
    throw cannotApply('A BMP file holds 4 GiB at most. Ask for a smaller size or another format.');
  head.write('BM');
  head.writeUInt32LE(head.length + imageBytes, 2);
  head.writeUInt32LE(head.length, 10);
  const info = head.subarray(FILE_HEADER_BYTES);
  info.writeUInt32LE(info.length);
  info.writeInt32LE(picture.width, FIELDS.width);
  info.writeInt32LE(picture.height, FIELDS.height);
  info.writeUInt16LE(1, FIELDS.planes);
  info.writeUInt16LE(alpha ? 32 : 24, FIELDS.bits);
  info.writeUInt32LE(imageBytes, FIELDS.imageBytes);
  for (const [field, dpi] of [
    [FIELDS.densityX, x],
    [FIELDS.densityY, y],
  ])
    info.writeUInt32LE(Math.min(Math.round(dpi * INCHES_PER_METRE), MAX_PER_METRE), field);
  if (alpha) {
    info.writeUInt32LE(BIT_FIELDS, FIELDS.compression);
    BYTE_MASKS.forEach((mask, index) => info.writeUInt32LE(mask, FIELDS.masks + 4 * index));
    // "sRGB", little-endian.
    info.write('BGRs', FIELDS.colourSpace);
  }
  return head;
}

/** Rows go from the bottom up, which every program reads, so the picture is held whole. */
export const bmpEncoder: Encoder = {
  alpha: true,
  animation: false,
  carries: ['density'],
  plan(picture, { metadata }) {
    const { width, height, channels } = picture;
    const shape: Shape = { ...picture, layout: 'bytes' };
    const picks = [...(channels < 3 ? [0, 0, 0] : [2, 1, 0]), ...(hasAlpha(picture) ? [channels - 1] : [])];
    const stride = paddedRow(width, 8 * picks.length);
    const head = headersOf(picture, stride, metadata.density);
    const rowsAtOnce = Math.ceil(CHUNK_BYTES / stride);
    return {
      layout: 'bytes',
      memory: stripBytes(shape, height) + (rowsAtOnce + 1) * stride,
      async *encode(frames, _, workspace) {
        const block = allocateStrip(workspace, shape, height);
        const shuffle = createShuffle(workspace, width, channels, picks);
        const stored = workspace.allocate(stride);
        for await (const { strips } of frames) await gatherStrips(workspace, shape, strips, block);
        yield head;
        for (let left = height; left > 0;) {
          const chunk = new Uint8Array(Math.min(rowsAtOnce, left) * stride);
          for (let at = 0; at < chunk.length; at += stride) {
            shuffle(rowAddress(block, --left), stored);
            chunk.set(workspace.bytes.subarray(stored, stored + width * picks.length), at);
          }
          yield chunk;
        }
      },
    };
  },
};
