import type { Repack } from '../../image/format.js';
import { chunksIn, Flag, FRAME_HEADER_BYTES, packChunks, pixelChunksIn, type Chunk } from './riff.js';
import { codedAnimation, webpFile } from './write/container.js';

const FORM_BYTES = 'WEBP'.length;

function withPixelsOnly({ type, data }: Chunk): Chunk {
  const pixels = packChunks(pixelChunksIn(data.subarray(FRAME_HEADER_BYTES)));
  return { type, data: Buffer.concat([data.subarray(0, FRAME_HEADER_BYTES), pixels]) };
}

export const repackWebp: Repack = async (file, metadata, _job, header) => {
  const [riff] = chunksIn(file);
  const body = riff.data.subarray(FORM_BYTES);
  const alpha = header.alpha ? Flag.alpha : 0;
  if (!header.animated) return webpFile({ chunks: pixelChunksIn(body), flags: alpha }, header, metadata);
  const frames = [...chunksIn(body)].filter(({ type }) => type === 'ANMF').map(withPixelsOnly);
  return webpFile(codedAnimation(frames, header.loop ?? 0, alpha), header, metadata);
};
