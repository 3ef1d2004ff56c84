import type { Job } from '../../../image/job.js';
import { Inflater, sourceOf } from '../../../compression/inflater.js';
import { LzwDecoder } from '../../../compression/lzw.js';
import { faxMemory, faxRows } from './fax.js';
import { FAX } from './page.js';
import { tooFewRows, type Rows, type Segment, type Unpacker } from './segment.js';
import type { Storage } from './storage.js';
import { Compression, Tag } from '../tags.js';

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

async function* deflateRows(
  inflater: Inflater,
  data: Uint8Array,
  rows: number,
  rowBytes: number,
  memory: Uint8Array,
): Rows {
  await inflater.begin(sourceOf(data));
  for (let y = 0; y < rows; y++) {
    if (!(await inflater.fill(rowBytes))) throw tooFewRows();
    const address = inflater.take(rowBytes);
    yield memory.subarray(address, address + rowBytes);
  }
  await inflater.finish();
}

/** For every scheme but JPEG. */
export async function unpackerFor(storage: Storage, job: Job): Promise<Unpacker> {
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
      Inflater.memory(rowBytes) +
      (FAX.includes(compression) ? faxMemory(segment.width) : 2 * rowBytes),
    start(workspace) {
      const lzw = new LzwDecoder(workspace, rowBytes);
      const inflater = new Inflater(workspace, job, "The TIFF's deflate data", rowBytes);
      return async (part) => {
        if (compression === Compression.None) return plainRows(part);
        const data = await read(part.offset, part.length);
        if (compression === Compression.Lzw) return lzwRows(lzw, data, part.rows, rowBytes);
        if (compression === Compression.PackBits) return packBitsRows(data, part.rows, rowBytes);
        if (!FAX.includes(compression))
          return deflateRows(inflater, data, part.rows, rowBytes, workspace.bytes);
        return faxRows(data, { width: segment.width, height: part.rows }, compression, twoDimensional);
      };
    },
  };
}
