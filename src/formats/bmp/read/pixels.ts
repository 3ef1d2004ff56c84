import type { ByteReader } from '../../../image/byte-reader.js';
import { corrupt, unsupported } from '../../../image/errors.js';
import type { Job } from '../../../image/job.js';
import { channelsFor, type Shape } from '../../../image/picture.js';
import {
  allocateStrip,
  rowAddress,
  sliceRows,
  stillFrame,
  STRIP_ROWS,
  stripBytes,
  type Strip,
  type Strips,
} from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { InterleavedDecoder } from '../../../image/format.js';
import type { Bitmap } from './structure.js';
import { readRuns } from './runs.js';
import { createShuffle } from '../shuffle.js';
import { ALPHA_BIT_FIELDS, BIT_FIELDS, JPEG, paddedRow, PLAIN, PNG, RLE4, RLE8 } from '../syntax.js';

/** The bits in a pixel that each compression is read with. To OS/2, the number of JPEG means 24-bit runs. */
const READABLE: Partial<Record<number, readonly number[]>> = {
  [PLAIN]: [1, 2, 4, 8, 16, 24, 32],
  [RLE8]: [8],
  [RLE4]: [4],
  [BIT_FIELDS]: [16, 24, 32],
  [JPEG]: [24],
  [ALPHA_BIT_FIELDS]: [16, 32],
};

const TABLE_BYTES = 1024;

function refusal({ bits, compression }: Bitmap): Error {
  if (compression === JPEG || compression === PNG)
    return unsupported(
      `The BMP only wraps a ${compression === PNG ? 'PNG' : 'JPEG'} file. Send that file itself.`,
    );
  const remedy = 'which is not supported. Save it as a 24-bit BMP or as PNG.';
  if (compression === BIT_FIELDS && bits === 1)
    return unsupported(`The BMP has OS/2's Huffman coding, ${remedy}`);
  if (compression > ALPHA_BIT_FIELDS) return unsupported(`The BMP has compression ${compression}, ${remedy}`);
  if (bits === 64) return unsupported(`The BMP has 64 bits in a pixel, ${remedy}`);
  return corrupt(
    `The BMP has compression ${compression} with ${bits} bits in a pixel, which does not exist.`,
  );
}

/** Converts a row whose pixels have `bits`. */
function createExpand(
  workspace: Workspace,
  { palette, masks }: Bitmap,
  bits: number,
  { width, channels }: Shape,
): (from: number, to: number) => void {
  const { kernels } = workspace;
  if (palette) {
    const table = workspace.allocate(TABLE_BYTES);
    workspace.bytes.set(palette, table);
    return (from, to) => kernels.expandIndices(from, width, bits, table, channels, to);
  }
  const picks = masks.map((mask) => [0xff, 0xff00, 0xff0000, 0xff000000].indexOf(mask));
  if (!picks.includes(-1)) return createShuffle(workspace, width, bits / 8, picks);
  const fields = workspace.store(Uint32Array.from(masks));
  return (from, to) => kernels.unpackBitFields(from, width, bits / 8, fields, channels, to);
}

/** Many writers state an alpha mask and then leave every pixel's alpha 0, which browsers show as opaque. */
async function fillUnusedAlpha(
  bytes: Uint8Array,
  stored: Strip,
  { bits, header }: Bitmap,
  job: Job,
): Promise<void> {
  // Alpha is in the last byte of a pixel.
  const [step, mask] = bits === 16 ? [2, 0x80] : [4, 0xff];
  for (const filling of [false, true]) {
    for (let y = 0; y < stored.rows; y++) {
      const start = rowAddress(stored, y);
      for (let at = start + step - 1; at < start + header.width * step; at += step) {
        if (filling) bytes[at] |= mask;
        else if (bytes[at] & mask) return;
      }
      await job.pause();
    }
  }
}

/** Streams a file whose plain rows run from the top down. Any other is held whole, as it is stored. */
export function bmpDecoder(bitmap: Bitmap, reader: ByteReader, job: Job): InterleavedDecoder {
  const { header, compression, topDown, palette } = bitmap;
  if (!READABLE[compression]?.includes(bitmap.bits)) throw refusal(bitmap);
  const { width, height } = header;
  const grey = header.channels === 1;
  const bilevel = grey && palette?.every((level) => level === 0 || level === 255);
  const shape: Shape = {
    width,
    height,
    channels: channelsFor(!grey, header.alpha),
    depth: bilevel ? 1 : 8,
    layout: 'bytes',
  };
  const runs = [RLE8, RLE4, JPEG].includes(compression);
  const bits = runs ? Math.max(bitmap.bits, 8) : bitmap.bits;
  const stride = paddedRow(width, bits);
  const doubtfulAlpha = header.alpha && compression === PLAIN;
  const streamed = topDown && !runs && !doubtfulAlpha;

  async function* strips(workspace: Workspace): Strips {
    const expand = createExpand(workspace, bitmap, bits, shape);
    const buffer = allocateStrip(workspace, shape);
    const held = streamed ? buffer.rows : height;
    const stored = { address: workspace.allocate(stride * held), stride, rows: held };
    /** Some writers do not pad the last row. */
    const readRows = (rows: number, last: boolean): Promise<void> => {
      const length = last ? (rows - 1) * stride + Math.ceil((width * bits) / 8) : rows * stride;
      return reader.readInto(workspace.bytes.subarray(stored.address, stored.address + length));
    };
    await reader.skip(bitmap.pixelsAt - reader.position);
    if (runs) await readRuns(reader, bitmap.bits, width, workspace.bytes, stored);
    else if (!streamed) await readRows(height, true);
    if (doubtfulAlpha) await fillUnusedAlpha(workspace.bytes, stored, bitmap, job);
    for (let top = 0; top < height; top += buffer.rows) {
      const rows = Math.min(buffer.rows, height - top);
      if (streamed) await readRows(rows, top + rows === height);
      for (let row = 0; row < rows; row++) {
        const y = topDown ? (top + row) % held : height - 1 - top - row;
        expand(rowAddress(stored, y), rowAddress(buffer, row));
      }
      yield sliceRows(buffer, 0, rows);
      await job.pause();
    }
  }

  return {
    shape,
    memory: TABLE_BYTES + stripBytes(shape) + stride * (streamed ? Math.min(STRIP_ROWS, height) : height),
    frames: (workspace) => stillFrame(strips(workspace)),
  };
}
