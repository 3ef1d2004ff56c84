import { latin1, matchesAt, viewOf } from '../../image/byte-reader.js';
import { corrupt } from '../../image/errors.js';
import type { Size } from '../../image/picture.js';

/** The flags of the VP8X chunk. */
export const Flag = { animation: 2, xmp: 4, exif: 8, alpha: 16, profile: 32 } as const;
/** The flags of an ANMF chunk. */
export const FrameFlag = { clearAfter: 1, replace: 2 } as const;

export const FRAME_HEADER_BYTES = 16;
/** Enough of a bitstream to give its size. */
export const BITSTREAM_HEAD_BYTES = 10;
export const LOSSLESS_HEAD_BYTES = 5;

export interface Chunk {
  readonly type: string;
  readonly data: Uint8Array;
}

export const isBitstream = ({ type }: Pick<Chunk, 'type'>): boolean => type === 'VP8 ' || type === 'VP8L';

export const read24 = (bytes: Uint8Array, at: number): number =>
  bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
export const write24 = (value: number): number[] => [value & 255, (value >> 8) & 255, value >> 16];

export function bitstreamFacts({ type, data }: Chunk): Size & { alpha: boolean } {
  const view = viewOf(data);
  // The top three bits of a lossless header are its version.
  if (type === 'VP8L' && data.length >= LOSSLESS_HEAD_BYTES && data[0] === 0x2f && data[4] >> 5 === 0) {
    const bits = view.getUint32(1, true);
    return {
      width: (bits & 0x3fff) + 1,
      height: ((bits >> 14) & 0x3fff) + 1,
      alpha: Boolean(bits & (1 << 28)),
    };
  }
  if (type === 'VP8 ' && data.length >= BITSTREAM_HEAD_BYTES && matchesAt(data, '\x9d\x01\x2a', 3)) {
    return {
      width: view.getUint16(6, true) & 0x3fff,
      height: view.getUint16(8, true) & 0x3fff,
      alpha: false,
    };
  }
  throw corrupt(`The WebP's ${type.trim()} data has no valid header.`);
}

/** A chunk that claims to go on past the end stops there. */
export function* chunksIn(bytes: Uint8Array): Generator<Chunk> {
  for (let at = 0; at + 8 <= bytes.length;) {
    const length = viewOf(bytes).getUint32(at + 4, true);
    yield { type: latin1(bytes.subarray(at, at + 4)), data: bytes.subarray(at + 8, at + 8 + length) };
    at += 8 + length + (length % 2);
  }
}

/** The chunks of the first picture in `bytes`: its bitstream, after its alpha if that is apart. */
export function pixelChunksIn(bytes: Uint8Array): Chunk[] {
  let alpha: Chunk | undefined;
  for (const chunk of chunksIn(bytes)) {
    if (chunk.type === 'ALPH') alpha ??= chunk;
    if (isBitstream(chunk)) return alpha && chunk.type !== 'VP8L' ? [alpha, chunk] : [chunk];
  }
  return [];
}

export function packChunks(chunks: readonly Chunk[]): Buffer {
  return Buffer.concat(
    chunks.flatMap(({ type, data }) => {
      const head = Buffer.from(type.padEnd(8));
      head.writeUInt32LE(data.length, 4);
      return [head, data, new Uint8Array(data.length % 2)];
    }),
  );
}
