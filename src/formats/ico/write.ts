import type { Encoder } from '../../image/format.js';
import type { Size } from '../../image/picture.js';
import { planDirect } from '../png/write/index.js';
import { ENTRY_BYTES, HEAD_BYTES, ICON, LARGE_SIDE } from './syntax.js';

const BITS_IN_PIXEL = 32;

function directoryFor({ width, height }: Size, length: number): Uint8Array {
  const head = Buffer.alloc(HEAD_BYTES + ENTRY_BYTES);
  head.writeUInt16LE(ICON, 2);
  head.writeUInt16LE(1, 4);
  const entry = head.subarray(HEAD_BYTES);
  entry.set([width % LARGE_SIDE, height % LARGE_SIDE]);
  entry.writeUInt16LE(1, 4);
  entry.writeUInt16LE(BITS_IN_PIXEL, 6);
  entry.writeUInt32LE(length, 8);
  entry.writeUInt32LE(head.length, 12);
  return head;
}

/** One image, as a PNG. Windows reads only 8-bit RGBA there. */
export const icoEncoder: Encoder = {
  alpha: true,
  animation: false,
  carries: [],
  onlyIfNamed: true,
  maxSide: LARGE_SIDE,
  plan(picture, context) {
    const bare = {
      ...context,
      options: { effort: context.options.effort, depth: 8 },
      metadata: { text: {} },
    };
    const png = planDirect({ ...picture, channels: 4 }, bare);
    return {
      layout: 'bytes',
      channels: 4,
      memory: png.memory + 2 * 4 * picture.width * picture.height,
      async *encode(frames, shape, workspace) {
        const pieces: Uint8Array[] = [];
        for await (const piece of png.encode(frames, shape, workspace)) pieces.push(piece);
        yield directoryFor(
          picture,
          pieces.reduce((sum, { length }) => sum + length, 0),
        );
        yield* pieces;
      },
    };
  },
};
