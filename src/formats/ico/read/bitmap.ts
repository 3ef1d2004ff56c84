import { ByteReader, viewOf } from '../../../image/byte-reader.js';
import { corrupt, unsupported } from '../../../image/errors.js';
import { createHeader } from '../../../image/header.js';
import type { Shape, Size } from '../../../image/picture.js';
import {
  allocateStrip,
  rowAddress,
  sliceRows,
  stillFrame,
  stripBytes,
  type Strips,
} from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { bmp } from '../../bmp/index.js';
import type { InterleavedDecoder, OpenImage, ReadContext } from '../../../image/format.js';

const FILE_HEADER_BYTES = 14;
const INFO_BYTES = 40;
const MAX_INFO_BYTES = 124;
const BIT_FIELDS = 3;

const paddedRow = (width: number, bits: number): number => Math.ceil((width * bits) / 32) * 4;

/** An icon's bitmap: a BMP without its file header, with a 1-bit mask behind it that counts towards its height. */
interface Bitmap extends Size {
  readonly bits: number;
  /** From the start of the info header. */
  readonly pixelsAt: number;
  readonly maskAt: number;
  readonly end: number;
}

function measure(info: DataView): Bitmap {
  const [infoBytes, compression] = [info.getUint32(0, true), info.getUint32(16, true)];
  const [width, height, bits] = [
    info.getInt32(4, true),
    info.getInt32(8, true) >> 1,
    info.getUint16(14, true),
  ];
  const colours = info.getUint32(32, true) || (bits <= 8 ? 2 ** bits : 0);
  if (
    infoBytes < INFO_BYTES ||
    infoBytes > MAX_INFO_BYTES ||
    width < 1 ||
    height < 1 ||
    bits > 32 ||
    colours > 256
  )
    throw corrupt('The icon holds neither a PNG nor a valid bitmap.');
  if (compression !== 0 && compression !== BIT_FIELDS)
    throw unsupported('The icon holds a compressed bitmap.');
  const pixelsAt =
    infoBytes + (compression === BIT_FIELDS && infoBytes === INFO_BYTES ? 12 : 0) + colours * 4;
  const maskAt = pixelsAt + paddedRow(width, bits) * height;
  return { width, height, bits, pixelsAt, maskAt, end: maskAt + paddedRow(width, 1) * height };
}

/** The colours as a BMP file. */
function asFile(data: Uint8Array, { height, pixelsAt, maskAt }: Bitmap): Uint8Array[] {
  const head = Buffer.concat([
    Buffer.from('BM'.padEnd(FILE_HEADER_BYTES, '\0')),
    data.subarray(0, INFO_BYTES),
  ]);
  head.writeUInt32LE(FILE_HEADER_BYTES + maskAt, 2);
  head.writeUInt32LE(FILE_HEADER_BYTES + pixelsAt, 10);
  head.writeInt32LE(height, FILE_HEADER_BYTES + 8);
  return [head, data.subarray(INFO_BYTES, maskAt)];
}

/** As in Windows, the mask counts only if there is no alpha channel or that is all zero. */
function alphaOf(
  data: Uint8Array,
  { width, height, bits, pixelsAt, maskAt }: Bitmap,
): (x: number, y: number) => number {
  for (let at = pixelsAt + 3; bits === 32 && at < maskAt; at += 4) {
    if (data[at] !== 0) return (x, y) => data[pixelsAt + ((height - 1 - y) * width + x) * 4 + 3];
  }
  const stride = paddedRow(width, 1);
  return (x, y) => ((data[maskAt + (height - 1 - y) * stride + (x >> 3)] << (x & 7)) & 0x80 ? 0 : 255);
}

function withAlpha(
  colours: InterleavedDecoder,
  alphaAt: (x: number, y: number) => number,
): InterleavedDecoder {
  const { width, channels } = colours.shape;
  const shape: Shape = { ...colours.shape, channels: 4, depth: 8 };
  const channelStep = channels < 3 ? 0 : 1;
  async function* strips(workspace: Workspace): Strips {
    const { bytes } = workspace;
    const buffer = allocateStrip(workspace, shape);
    let y = 0;
    for await (const frame of colours.frames(workspace)) {
      for await (const strip of frame.strips) {
        for (let row = 0; row < strip.rows; row++, y++) {
          for (
            let x = 0, from = rowAddress(strip, row), to = rowAddress(buffer, row);
            x < width;
            x++, from += channels
          ) {
            for (let channel = 0; channel < 3; channel++) bytes[to++] = bytes[from + channel * channelStep];
            bytes[to++] = alphaAt(x, y);
          }
        }
        yield sliceRows(buffer, 0, strip.rows);
      }
    }
  }
  return {
    shape,
    memory: colours.memory + stripBytes(shape),
    frames: (workspace) => stillFrame(strips(workspace)),
  };
}

/** `length` is what the directory says, which tells whether the mask was left out. */
export async function openBitmap(
  reader: ByteReader,
  context: ReadContext,
  length: number,
): Promise<OpenImage> {
  if (!(await reader.fill(INFO_BYTES))) throw reader.truncated();
  const bitmap = measure(viewOf(reader.buffered));
  const { width, height, bits } = bitmap;
  const header = createHeader({ width, height, channels: 4, bitDepth: Math.min(bits, 8), frames: 1 });
  context.onSize(header);
  if (context.purpose === 'facts') return { header };
  await context.job.reserve(bitmap.end, "the icon's bitmap");
  const data = await reader.read(length < bitmap.end ? bitmap.maskAt : bitmap.end);
  const opened = await bmp.open?.(new ByteReader(asFile(data, bitmap)), context);
  const colours = opened?.decoder?.({});
  if (!colours || !('frames' in colours) || colours.shape.layout !== 'bytes')
    throw unsupported('The icon holds a bitmap with more than 8 bits in a sample.');
  const decoder = withAlpha(colours, alphaOf(data, bitmap));
  return { header, decoder: () => decoder };
}
