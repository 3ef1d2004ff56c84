import { latin1, viewOf } from '../../image/byte-reader.js';
import type { Repack } from '../../image/format.js';
import { chunk, INDEXED, SIGNATURE } from './syntax.js';
import { metadataChunks } from './write/metadata.js';

const ANIMATION = ['acTL', 'fcTL', 'fdAT'];

/** The length and type before a chunk's data, and the checksum after it. */
const [HEAD_BYTES, TAIL_BYTES] = [8, 4];
const COLOUR_TYPE = 9;

export const repackPng: Repack = async (file, metadata, _job, { animated }) => {
  const chunks: { type: string; pieces: Uint8Array[] }[] = [];
  for (let at = SIGNATURE.length; chunks.at(-1)?.type !== 'IEND';) {
    const end = at + HEAD_BYTES <= file.length ? at + HEAD_BYTES + viewOf(file).getUint32(at) : Infinity;
    if (end > file.length) break;
    const [type, data] = [
      latin1(file.subarray(at + 4, at + HEAD_BYTES)),
      file.subarray(at + HEAD_BYTES, end),
    ];
    if (type === 'IDAT' && chunks.at(-1)?.type === type) chunks.at(-1)?.pieces.push(data);
    else chunks.push({ type, pieces: [data] });
    at = end + TAIL_BYTES;
  }
  const [header, ...rest] = chunks;
  // Apple's variant begins otherwise, and browsers do not show it.
  if (header?.type !== 'IHDR' || rest.at(-1)?.type !== 'IEND') return undefined;
  // The one frame of such a file need not be its default image.
  if (!animated && rest.some(({ type }) => type === 'fdAT')) return undefined;
  const needed = [
    'tRNS',
    'IDAT',
    ...(header.pieces[0][COLOUR_TYPE] === INDEXED ? ['PLTE'] : []),
    ...(animated ? ANIMATION : []),
  ];
  return Buffer.concat([
    Buffer.from(SIGNATURE, 'latin1'),
    chunk('IHDR', header.pieces[0]),
    ...metadataChunks(metadata),
    ...rest
      .filter(({ type }) => needed.includes(type))
      .map(({ type, pieces }) => chunk(type, Buffer.concat(pieces))),
    chunk('IEND'),
  ]);
};
