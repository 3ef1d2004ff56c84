import { matchesAt } from '../../image/byte-reader.js';
import type { Repack } from '../../image/format.js';
import { commentsFor } from '../../metadata/comments.js';
import { APPLICATION, EXTENSION, GRAPHIC_CONTROL, HAS_PALETTE, IMAGE, TRAILER } from './syntax.js';
import { commentBlock, loopBlock } from './write/structure.js';

/** Where the flags are that announce a palette, and where that begins. */
const SCREEN = { flags: 10, bytes: 13 };
const DESCRIPTOR = { flags: 9, bytes: 10 };

const paletteBytes = (flags: number): number => (flags & HAS_PALETTE ? 3 << ((flags & 7) + 1) : 0);

function afterSubBlocks(file: Uint8Array, at: number): number {
  while (at < file.length && file[at] !== 0) at += file[at] + 1;
  return at + 1;
}

export const repackGif: Repack = async (file, metadata, _job, { loop = 1 }) => {
  let at = SCREEN.bytes + paletteBytes(file[SCREEN.flags]);
  const [screen, blocks] = [file.subarray('GIF89a'.length, at), [] as Uint8Array[]];
  let loops = false;
  while (file[at] === EXTENSION || file[at] === IMAGE) {
    const isImage = file[at] === IMAGE;
    const data = isImage ? at + DESCRIPTOR.bytes + paletteBytes(file[at + DESCRIPTOR.flags]) + 1 : at + 2;
    const end = afterSubBlocks(file, data);
    if (isImage || file[at + 1] === GRAPHIC_CONTROL) blocks.push(file.subarray(at, end));
    loops ||=
      file[at + 1] === APPLICATION &&
      ['NETSCAPE2.0', 'ANIMEXTS1.0'].some((name) => matchesAt(file, name, at + 3));
    at = end;
  }
  if (file[at] !== TRAILER && at !== file.length) return undefined;
  return Buffer.concat([
    Buffer.from('GIF89a'),
    screen,
    ...(loops ? [loopBlock(loop)] : []),
    ...commentsFor(metadata.text).map(commentBlock),
    ...blocks,
    Uint8Array.of(TRAILER),
  ]);
};
