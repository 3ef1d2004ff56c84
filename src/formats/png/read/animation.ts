import { crc32 } from 'node:zlib';
import { latin1, viewOf } from '../../../image/byte-reader.js';
import { parseFrameControl } from '../frame-control.js';
import type { PngParser } from './structure.js';

const HEAD_BYTES = 8;
const CRC_BYTES = 4;
const SEQUENCE_BYTES = 4;

/** So much of a file is held to be checked. A fault further on is an error when its frame is wanted. */
const MAX_LOOKAHEAD_BYTES = 32 * 2 ** 20;
const FIRST_LOOKAHEAD_BYTES = 64 * 1024;

/** The chunks after the current one, with type and CRC, until the end of the file or of the look-ahead. */
async function* chunksAhead({ chunks, context }: PngParser): AsyncIterable<Uint8Array> {
  let bytes: Uint8Array = new Uint8Array(0);
  let wanted = 0;
  async function reaches(end: number): Promise<boolean> {
    while (bytes.length < end && bytes.length === wanted && wanted < MAX_LOOKAHEAD_BYTES) {
      const more = Math.max(wanted, FIRST_LOOKAHEAD_BYTES);
      await context.job.reserve(2 * more, 'an animated PNG');
      bytes = await chunks.reader.peek((wanted += more));
    }
    return bytes.length >= end;
  }
  for (let at = chunks.left + CRC_BYTES; await reaches(at + HEAD_BYTES);) {
    const end = at + HEAD_BYTES + viewOf(bytes).getUint32(at) + CRC_BYTES;
    if (!(await reaches(end))) return;
    yield bytes.subarray(at + 4, end);
    at = end;
    await context.job.pause();
  }
}

/**
 * Whether the animation chunks are as APNG demands, from a parser that has begun the first IDAT chunk. Frames cannot
 * be taken back once they are delivered, so this looks ahead. It finds no fault with a file for being cut short.
 */
export async function animationIsSound(parser: PngParser): Promise<boolean> {
  let frames = parser.firstControl ? 1 : 0;
  let sequence = frames;
  let last: 'IDAT' | 'fcTL' | 'fdAT' = 'IDAT';
  for await (const chunk of chunksAhead(parser)) {
    const type = latin1(chunk.subarray(0, 4));
    if (type === 'IEND') return frames === parser.declaredFrames && last !== 'fcTL';
    if (type === 'IDAT' && last !== 'IDAT') return false;
    if (type !== 'fcTL' && type !== 'fdAT') continue;
    const data = chunk.subarray(4, -CRC_BYTES);
    if (data.length < SEQUENCE_BYTES || viewOf(data).getUint32(0) !== sequence++) return false;
    if (type === 'fdAT' ? last === 'IDAT' : last === 'fcTL') return false;
    if (type === 'fcTL') {
      const intact =
        crc32(chunk.subarray(0, -CRC_BYTES)) === viewOf(chunk).getUint32(chunk.length - CRC_BYTES);
      if (!intact || !parseFrameControl(data, parser.header)) return false;
      frames++;
    }
    last = type;
  }
  return true;
}
