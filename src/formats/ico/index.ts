import { matchesAt, viewOf, type ByteReader } from '../../image/byte-reader.js';
import { corrupt } from '../../image/errors.js';
import { createHeader } from '../../image/header.js';
import type { Size } from '../../image/picture.js';
import { defineFormat, type Format, type OpenImage, type ReadContext } from '../../image/format.js';
import { png } from '../png/index.js';
import { openBitmap } from './read/bitmap.js';
import { CURSOR, ENTRY_BYTES, HEAD_BYTES, ICON, LARGE_SIDE } from './syntax.js';
import { icoEncoder } from './write.js';

interface Entry extends Size {
  /** 0 if unstated, as in every cursor, which keeps its hotspot there. */
  readonly bits: number;
  readonly length: number;
  readonly offset: number;
}

function entryAt(view: DataView, at: number, type: number): Entry {
  return {
    width: view.getUint8(at) || LARGE_SIDE,
    height: view.getUint8(at + 1) || LARGE_SIDE,
    bits: type === ICON ? view.getUint16(at + 6, true) : 0,
    length: view.getUint32(at + 8, true),
    offset: view.getUint32(at + 12, true),
  };
}

/** The signature is mostly zeros, so the first entry must make sense too. */
async function looksLike(type: number, head: Uint8Array, reader: ByteReader): Promise<boolean> {
  if (!matchesAt(head, `\0\0${String.fromCharCode(type)}\0`) || matchesAt(head, 'ftyp', 4)) return false;
  const view = viewOf(await reader.peek(HEAD_BYTES + ENTRY_BYTES));
  if (view.byteLength < HEAD_BYTES + ENTRY_BYTES) return true;
  const count = view.getUint16(4, true);
  const { bits, length, offset } = entryAt(view, HEAD_BYTES, type);
  return count > 0 && bits <= 32 && length > 0 && offset >= HEAD_BYTES + count * ENTRY_BYTES;
}

/** Opens the largest image, and of those the deepest. */
async function open(type: number, reader: ByteReader, context: ReadContext): Promise<OpenImage> {
  const count = (await reader.readView(HEAD_BYTES)).getUint16(4, true);
  const table = await reader.readView(count * ENTRY_BYTES);
  const entries = Array.from({ length: count }, (_, index) => entryAt(table, index * ENTRY_BYTES, type));
  const area = ({ width, height }: Size): number => width * height;
  const best = entries.sort((a, b) => area(b) - area(a) || b.bits - a.bits || b.length - a.length).at(0);
  if (!best) throw corrupt('The icon holds no image.');
  const { width, height, bits, offset } = best;
  const header = createHeader({ width, height, channels: 4, bitDepth: Math.min(bits || 8, 8), frames: 1 });
  context.onSize(header);
  if (context.purpose === 'facts' && Math.max(width, height) < LARGE_SIDE) return { header };
  if (offset < reader.position) throw corrupt('The icon places an image inside its own directory.');
  await reader.skip(offset - reader.position);
  const isPng = matchesAt(await reader.peek(4), '\x89PNG');
  return (isPng ? await png.open?.(reader, context) : undefined) ?? openBitmap(reader, context, best.length);
}

const reading = (type: number): Pick<Format, 'sniff' | 'open'> => ({
  sniff: (head, reader) => looksLike(type, head, reader),
  open: (reader, context) => open(type, reader, context),
});

export const ico = defineFormat({
  name: 'ico',
  mime: 'image/vnd.microsoft.icon',
  ...reading(ICON),
  encoder: icoEncoder,
});

export const cur = defineFormat({ name: 'cur', mime: 'image/x-win-bitmap', ...reading(CURSOR) });
