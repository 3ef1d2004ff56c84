import { latin1, viewOf } from '../../../image/byte-reader.js';
import type { ColourTags } from '../../../image/header.js';
import type { Size } from '../../../image/picture.js';

// The PNG that our library writes: one IDAT chunk of stored deflate blocks, whose rows have no filter.

const SIGNATURE_BYTES = 8;
/** A chunk's length, type and checksum. */
const CHUNK_FRAME_BYTES = 12;
const ZLIB_HEAD_BYTES = 2;
const BLOCK_HEAD_BYTES = 5;

/** By colour type. */
const CHANNELS = [1, 0, 3, 0, 2, 0, 4];

export interface StoredPng extends Size {
  readonly channels: number;
  /** Whether a sample takes two bytes, the high one first. */
  readonly wide: boolean;
  readonly codePoints?: ColourTags['codePoints'];
  /** Fills `target` with the next row. */
  readRow(target: Uint8Array): void;
}

function chunksOf(png: Uint8Array): Map<string, Uint8Array> {
  const chunks = new Map<string, Uint8Array>();
  for (let at = SIGNATURE_BYTES; at < png.length;) {
    const length = viewOf(png).getUint32(at);
    chunks.set(latin1(png.subarray(at + 4, at + 8)), png.subarray(at + 8, at + 8 + length));
    at += CHUNK_FRAME_BYTES + length;
  }
  return chunks;
}

export function openStoredPng(png: Uint8Array): StoredPng {
  const chunks = chunksOf(png);
  const [header, data, codes] = [chunks.get('IHDR'), chunks.get('IDAT'), chunks.get('cICP')];
  if (!header || !data) throw new Error('The PNG has no pixels.');
  let [at, left] = [ZLIB_HEAD_BYTES, 0];
  const read = (target: Uint8Array): void => {
    for (let done = 0; done < target.length;) {
      if (left === 0) {
        left = viewOf(data).getUint16(at + 1, true);
        at += BLOCK_HEAD_BYTES;
      }
      const count = Math.min(left, target.length - done);
      target.set(data.subarray(at, (at += count)), done);
      [left, done] = [left - count, done + count];
    }
  };
  const filter = new Uint8Array(1);
  return {
    width: viewOf(header).getUint32(0),
    height: viewOf(header).getUint32(4),
    wide: header[8] === 16,
    channels: CHANNELS[header[9]],
    codePoints: codes && { primaries: codes[0], transfer: codes[1] },
    readRow(target) {
      read(filter);
      read(target);
    },
  };
}
