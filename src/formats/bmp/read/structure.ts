import { matchesAt, viewOf, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt } from '../../../image/errors.js';
import { createHeader, type Header } from '../../../image/header.js';
import { checkLimit } from '../../../image/limits.js';
import { densityOf, INCHES_PER_METRE } from '../../../metadata/density.js';
import type { ReadContext } from '../../../image/format.js';
import {
  ALPHA_BIT_FIELDS,
  BIT_FIELDS,
  BYTE_MASKS,
  CORE_BYTES,
  FIELDS,
  FILE_HEADER_BYTES,
  V3_BYTES,
  V4_BYTES,
  V5_BYTES,
} from '../syntax.js';

const MASKS_555 = [0x7c00, 0x3e0, 0x1f];
const MAX_OS2_BYTES = 64;

/** How a file stores its pixels. */
export interface Bitmap {
  readonly header: Header;
  readonly bits: number;
  readonly compression: number;
  readonly topDown: boolean;
  readonly pixelsAt: number;
  /** Of red, green, blue and, if there is any, alpha. */
  readonly masks: readonly number[];
  /** Red, green, blue and a spare byte for each possible index. */
  readonly palette?: Uint8Array;
}

/** Two letters are a weak signature, so the info header must have a size that exists. */
export async function looksLikeBmp(head: Uint8Array, reader: ByteReader): Promise<boolean> {
  if (!matchesAt(head, 'BM')) return false;
  const start = await reader.peek(FILE_HEADER_BYTES + 4);
  if (start.length < FILE_HEADER_BYTES + 4) return start.includes(0);
  const size = viewOf(start).getUint32(FILE_HEADER_BYTES, true);
  return [CORE_BYTES, V4_BYTES, V5_BYTES].includes(size) || (size >= 16 && size <= MAX_OS2_BYTES);
}

/** The info header in the layout of version 5, with 0 in the fields that the file lacks. */
async function readInfo(reader: ByteReader): Promise<DataView> {
  const size = (await reader.readView(4)).getUint32(0, true);
  const bytes = new Uint8Array(V5_BYTES);
  const info = viewOf(bytes);
  info.setUint32(0, size, true);
  if (size === CORE_BYTES) {
    const core = await reader.readView(CORE_BYTES - 4);
    [FIELDS.width, FIELDS.height, FIELDS.planes, FIELDS.bits].forEach((field, index) =>
      info.setUint16(field, core.getUint16(2 * index, true), true),
    );
  } else await reader.readInto(bytes.subarray(4, size));
  return info;
}

/** Without bit fields, a pixel's spare bits are alpha only if a header of version 4 or 5 has a mask for them. */
function plainMasks(info: DataView, bits: number): number[] {
  const colours = bits === 16 ? MASKS_555 : BYTE_MASKS.slice(0, 3);
  const spare = { 16: 0x8000, 32: BYTE_MASKS[3] }[bits];
  const stated = info.getUint32(0, true) >= V4_BYTES && info.getUint32(FIELDS.masks + 12, true) === spare;
  return stated ? [...colours, spare] : colours;
}

/** Masks that the header has no room for follow it. */
async function readMasks(reader: ByteReader, info: DataView, bits: number): Promise<number[]> {
  const compression = info.getUint32(FIELDS.compression, true);
  if ((bits !== 16 && bits !== 32) || (compression !== BIT_FIELDS && compression !== ALPHA_BIT_FIELDS))
    return plainMasks(info, bits);
  if (info.getUint32(0, true) === V3_BYTES)
    await reader.readInto(new Uint8Array(info.buffer, FIELDS.masks, compression === BIT_FIELDS ? 12 : 16));
  const masks = [0, 4, 8, 12].map((at) => info.getUint32(FIELDS.masks + at, true) % 2 ** bits);
  if (!masks.every((mask) => /^1*0*$/.test(mask.toString(2))) || masks.every((mask) => mask === 0))
    throw corrupt('The BMP is damaged: its colour masks are not valid.');
  return masks[3] === 0 ? masks.slice(0, 3) : masks;
}

/** Entries that the file lacks are black. */
async function readPalette(
  reader: ByteReader,
  info: DataView,
  bits: number,
  end: number,
): Promise<Uint8Array> {
  const entryBytes = info.getUint32(0, true) === CORE_BYTES ? 3 : 4;
  const room = end === 0 ? Infinity : Math.floor((end - reader.position) / entryBytes);
  const count = Math.min(info.getUint32(FIELDS.colours, true) || Infinity, 2 ** bits, room);
  if (count < 1) throw corrupt('The BMP is damaged: it has indexed colours but no palette.');
  const stored = await reader.read(count * entryBytes);
  const palette = new Uint8Array(4 * 2 ** bits);
  for (let index = 0, at = 0; index < count; index++, at += entryBytes) {
    palette.set([stored[at + 2], stored[at + 1], stored[at]], 4 * index);
  }
  return palette;
}

function describePalette(header: Header, palette: Uint8Array): void {
  header.paletteSize = palette.length / 4;
  const grey = palette.every((level, at) => at % 4 === 3 || level === palette[at - (at % 4)]);
  if (grey && !header.icc) Object.assign(header, { channels: 1, colorSpace: 'gray' });
}

/** A profile usually comes after the pixels, which must then be held until it has arrived. */
async function peekProfile(
  reader: ByteReader,
  info: DataView,
  { job }: ReadContext,
): Promise<Uint8Array | undefined> {
  const length = info.getUint32(FIELDS.profileBytes, true);
  const start = FILE_HEADER_BYTES + info.getUint32(FIELDS.profileOffset, true) - reader.position;
  if (start < 0 || length === 0) return undefined;
  checkLimit(job.limits, 'maxMetadataBytes', length, `The BMP's ICC profile takes ${length} bytes`);
  await job.reserve(2 * (start + length), 'a BMP up to its ICC profile');
  if (!(await reader.fill(start + length))) throw reader.truncated();
  return reader.buffered.slice(start, start + length);
}

export async function readBitmap(reader: ByteReader, context: ReadContext): Promise<Bitmap> {
  const offset = (await reader.readView(FILE_HEADER_BYTES)).getUint32(10, true);
  const info = await readInfo(reader);
  const [width, height] = [info.getInt32(FIELDS.width, true), info.getInt32(FIELDS.height, true)];
  if (width < 1 || height === 0) throw corrupt(`The BMP header gives a size of ${width}x${height}.`);
  const bits = info.getUint16(FIELDS.bits, true);
  const indexed = bits >= 1 && bits <= 8;
  const header = createHeader({
    width,
    height: Math.abs(height),
    bitDepth: indexed ? bits : 8,
    // Stored little-endian, so it reads backwards. A profile that is only linked to is never opened.
    icc: matchesAt(new Uint8Array(info.buffer), 'DEBM', FIELDS.colourSpace),
    frames: 1,
  });
  const [across, down] = [FIELDS.densityX, FIELDS.densityY].map((field) => info.getInt32(field, true));
  // No browser or viewer stretches a BMP whose two densities differ.
  if (across === down) header.metadata.density = densityOf(across, down, INCHES_PER_METRE);
  context.onSize(header);

  const masks = await readMasks(reader, info, bits);
  if (masks.length === 4) Object.assign(header, { channels: 4, alpha: true });
  const palette = indexed ? await readPalette(reader, info, bits, offset) : undefined;
  if (palette) describePalette(header, palette);
  // Some writers leave the offset out.
  const pixelsAt = offset || reader.position;
  if (pixelsAt < reader.position) throw corrupt('The BMP is damaged: its pixels start inside its header.');
  if (header.icc && context.purpose === 'pixels')
    header.metadata.profile = await peekProfile(reader, info, context);
  const compression = info.getUint32(FIELDS.compression, true);
  return { header, bits, compression, topDown: height < 0, pixelsAt, masks, palette };
}
