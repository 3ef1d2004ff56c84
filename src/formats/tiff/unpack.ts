import { createInflate, inflateSync } from 'node:zlib';
import { ByteReader } from '../../image/byte-reader.js';
import { corrupt, ScanlineError, TruncatedError } from '../../image/errors.js';
import { LzwDecoder } from '../gif/lzw.js';
import { faxMemory, faxRows } from './fax.js';
import { FAX } from './page.js';
import { tooFewRows, type Rows, type Segment, type Unpacker } from './segment.js';
import type { Storage } from './storage.js';
import { Compression, Tag } from './tags.js';

/** A segment up to this size is inflated in one call, which is far quicker than setting up a stream. */
const SMALL_SEGMENT_BYTES = 1 << 20;

const REVERSED_BITS = Uint8Array.from({ length: 256 }, (_, byte) =>
  parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2),
);

function* lzwRows(lzw: LzwDecoder, data: Uint8Array, rows: number, rowBytes: number): Rows {
  // Before TIFF 6, codes were packed as in GIF. The opening clear code tells which it is.
  lzw.begin(data, 8, data[0] === 0 && data[1] & 1 ? 'gif' : 'tiff');
  for (let y = 0; y < rows; y++) {
    const row = lzw.read(rowBytes);
    if (row.length < rowBytes) throw tooFewRows();
    yield row;
  }
}

function* packBitsRows(data: Uint8Array, rows: number, rowBytes: number): Rows {
  // Some writers let a run, of at most 128 bytes, cross into the next row.
  const row = new Uint8Array(rowBytes + 128);
  for (let y = 0, from = 0, length = 0; y < rows; y++) {
    while (length < rowBytes) {
      const code = data[from++];
      if (code < 128) for (let left = code; left >= 0; left--) row[length++] = data[from++];
      else if (code > 128) row.fill(data[from++], length, (length += 257 - code));
      if (from > data.length) throw tooFewRows();
    }
    yield row.subarray(0, rowBytes);
    row.copyWithin(0, rowBytes, length);
    length -= rowBytes;
  }
}

function inflated(data: Uint8Array, expectedBytes: number): ByteReader {
  if (expectedBytes > SMALL_SEGMENT_BYTES)
    return new ByteReader(createInflate({ chunkSize: 1 << 17 }).end(data));
  // Leaves room for a last strip that was padded to full height.
  return new ByteReader([inflateSync(data, { maxOutputLength: 4 * expectedBytes + 65_536 })]);
}

async function* deflateRows(data: Uint8Array, rows: number, { rowBytes, segment }: Storage): Rows {
  let reader: ByteReader | undefined;
  try {
    reader = inflated(data, rowBytes * segment.height);
    for (let y = 0; y < rows; y++) yield await reader.read(rowBytes);
    // Reaching the end has the checksum verified.
    await reader.atEnd();
  } catch (error) {
    if (error instanceof TruncatedError) throw tooFewRows();
    throw error instanceof ScanlineError
      ? error
      : corrupt('The TIFF is damaged: its deflate data is invalid.');
  } finally {
    await reader?.close();
  }
}

/** For every scheme but JPEG. */
export async function unpackerFor(storage: Storage): Promise<Unpacker> {
  const { directory, compression, rowBytes, lowBitFirst, segment } = storage;
  const twoDimensional = ((await directory.integer(Tag.T4Options, 0)) & 1) !== 0;
  const read = async (offset: number, length: number): Promise<Uint8Array> => {
    const data = await directory.file.read(offset, length);
    return lowBitFirst ? data.map((byte) => REVERSED_BITS[byte]) : data;
  };
  async function* plainRows({ offset, rows }: Segment): Rows {
    for (let y = 0; y < rows; y++) yield await read(offset + y * rowBytes, rowBytes);
  }
  return {
    memory:
      LzwDecoder.memory(rowBytes) +
      (FAX.includes(compression) ? faxMemory(segment.width) : 2 * rowBytes + SMALL_SEGMENT_BYTES),
    start(workspace) {
      const lzw = new LzwDecoder(workspace, rowBytes);
      return async (part) => {
        if (compression === Compression.None) return plainRows(part);
        const data = await read(part.offset, part.length);
        if (compression === Compression.Lzw) return lzwRows(lzw, data, part.rows, rowBytes);
        if (compression === Compression.PackBits) return packBitsRows(data, part.rows, rowBytes);
        if (!FAX.includes(compression)) return deflateRows(data, part.rows, storage);
        return faxRows(data, { width: segment.width, height: part.rows }, compression, twoDimensional);
      };
    },
  };
}
