import { crc32, deflateSync } from 'node:zlib';

export function uint32s(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32BE(value, 4 * index));
  return bytes;
}

/** A PNG of `[type, ...parts]` chunks, whose parts are bytes or Latin-1 text. */
export function pngOf(chunks) {
  const pieces = chunks.flatMap((parts) => {
    const body = Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
    return [uint32s(body.length - 4), body, uint32s(crc32(body))];
  });
  return Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), ...pieces]);
}

/** The `[type, data]` of each chunk. */
export function chunksOf(file) {
  const chunks = [];
  for (let at = 8; at < file.length; at += 12 + file.readUInt32BE(at)) {
    chunks.push([
      file.toString('latin1', at + 4, at + 8),
      file.subarray(at + 8, at + 8 + file.readUInt32BE(at)),
    ]);
  }
  return chunks;
}

export const headerChunk = (width, height, bitDepth = 8, colourType = 0) => [
  'IHDR',
  uint32s(width, height),
  [bitDepth, colourType, 0, 0, 0],
];

/** Rows of stored bytes, compressed with no filter. */
export const packRows = (rows) => deflateSync(Buffer.from(rows.flatMap((row) => [0, ...row])));
