import { viewOf, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt, unsupported } from '../../../image/errors.js';
import type { Job } from '../../../image/job.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { Document } from './structure.js';

const [RAW, RLE] = [0, 1];

const storedRowBytes = ({ header }: Document): number => Math.ceil((header.width * header.bitDepth) / 8);

/** Each byte as a run of its own, and some padding. */
const longestRow = (document: Document): number => 2 * storedRowBytes(document) + 16;

export const planesMemory = (document: Document): number => 2 * longestRow(document);

/** Puts the next row of a plane in the workspace, and gives its address. It is valid until the next call. */
export type NextRow = (plane: number) => Promise<number>;

/** The bytes that a row takes in the file, counting the rows of one plane after those of another. */
async function readRowLengths(
  reader: ByteReader,
  document: Document,
  count: number,
  job: Job,
): Promise<Uint32Array> {
  const { large, channels, header } = document;
  const size = large ? 4 : 2;
  await job.reserve((4 + 2 * size) * count, "the lengths of the PSD's rows");
  const view = viewOf(await reader.read(size * count));
  await reader.skip(size * (channels * header.height - count));
  const lengths = new Uint32Array(count).map((_, row) =>
    large ? view.getUint32(4 * row) : view.getUint16(2 * row),
  );
  if (lengths.some((length) => length > longestRow(document)))
    throw corrupt('The PSD is damaged: a row claims too many bytes.');
  return lengths;
}

/** Opens the first `count` planes of the merged picture. All but the last are held, as they are stored. */
export async function openPlanes(
  reader: ByteReader,
  document: Document,
  count: number,
  workspace: Workspace,
  job: Job,
): Promise<NextRow> {
  const { height } = document.header;
  const compression = (await reader.readView(2)).getUint16(0);
  if (compression !== RAW && compression !== RLE)
    throw unsupported(
      `The PSD's merged picture has compression ${compression}. Save it again in Photoshop, or as PNG.`,
    );
  const rowBytes = storedRowBytes(document);
  const lengths =
    compression === RLE ? await readRowLengths(reader, document, count * height, job) : undefined;

  const held: Uint8Array[] = [];
  for (let plane = 0; plane < count - 1; plane++) {
    const rows = lengths?.subarray(plane * height, (plane + 1) * height);
    const length = rows ? rows.reduce((sum, bytes) => sum + bytes, 0) : rowBytes * height;
    await job.reserve(length, 'the channels of the PSD, which come one after another');
    held.push(new Uint8Array(length));
    await reader.readInto(held[plane]);
  }

  const [packed, row] = [workspace.allocate(longestRow(document)), workspace.allocate(rowBytes)];
  const rowsRead = Array<number>(count).fill(0);
  return async (plane) => {
    const length = lengths ? lengths[plane * height + rowsRead[plane]++] : rowBytes;
    const stored = plane < held.length ? held[plane].subarray(0, length) : await reader.read(length);
    if (plane < held.length) held[plane] = held[plane].subarray(length);
    workspace.bytes.set(stored, lengths ? packed : row);
    if (lengths && !workspace.kernels.psdUnpackRow(packed, length, row, rowBytes))
      throw corrupt('The PSD is damaged: a row has too little data.');
    return row;
  };
}
