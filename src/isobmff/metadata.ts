import { latin1, type ByteReader } from '../image/byte-reader.js';
import type { Metadata } from '../image/header.js';
import type { Limits } from '../image/limits.js';
import { admitBlock } from '../metadata/limit.js';
import { unwrapExif } from './boxes.js';
import { piecesOf, type Item, type Meta } from './items.js';
import { endOf } from './media.js';
import { lineageOf, refersTo, type HeifPicture } from './picture.js';

/** The type `uuid`, and the extended type of a box that holds a C2PA manifest. */
const C2PA_BOX = Buffer.from('75756964d8fec3d61b0e483c92975828877ec481', 'hex');

const isXmp = ({ type, labels }: Item): boolean =>
  type === 'mime' && latin1(labels).includes('application/rdf+xml');

/** The items of EXIF and XMP that describe the picture, and not its thumbnail or its gain map. */
function metadataItems(meta: Meta): Item[] {
  const owner = new Set(lineageOf(meta.primary, meta).map(({ id }) => id));
  return [...meta.items.values()].filter(
    (item) =>
      (item.type === 'Exif' || isXmp(item)) && item.extents.length === 1 && refersTo(item, 'cdsc', owner),
  );
}

const blockOf = (item: Item): 'xmp' | 'exif' => (isXmp(item) ? 'xmp' : 'exif');

function take(item: Item, data: Uint8Array, metadata: Metadata): void {
  if (isXmp(item)) metadata.xmp = data;
  else metadata.exif = unwrapExif(data);
}

/** How much of the file `readMetadata` needs. */
export const endOfMetadata = (meta: Meta): number =>
  metadataItems(meta).reduce((end, item) => Math.max(end, endOf(item)), 0);

/** From as much of the file as there is, and from the meta box itself. */
export function readMetadata(meta: Meta, file: Uint8Array, metadata: Metadata, limits: Limits): void {
  for (const item of metadataItems(meta)) {
    const data = piecesOf(item, file)?.at(0);
    if (data && admitBlock(metadata, blockOf(item), data.length, limits)) take(item, data, metadata);
  }
}

/** Whether the file has a C2PA manifest before its data, or an item such as a thumbnail, a gain map or a depth map. */
export function hasUnread(meta: Meta, { alphas }: HeifPicture, file: Uint8Array): boolean {
  const read = new Set([...metadataItems(meta), ...alphas]);
  const isBeside = (item: Item): boolean =>
    item.type === 'tmap' || item.references.some(({ type }) => ['cdsc', 'thmb', 'auxl'].includes(type));
  return (
    [...meta.items.values()].some((item) => isBeside(item) && !read.has(item)) ||
    Buffer.from(file.buffer, file.byteOffset, file.length).includes(C2PA_BOX)
  );
}

/** Where the first item that is no metadata has its data. */
export function startOfPixels({ items }: Meta): number {
  return [...items.values()]
    .filter(({ type, inline }) => type !== 'Exif' && type !== 'mime' && type !== 'grid' && !inline)
    .reduce((first, { extents }) => Math.min(first, extents.at(0)?.offset ?? Infinity), Infinity);
}

/** Skips ahead to each item that is still to come and starts before `end`. */
export async function skipToMetadata(
  reader: ByteReader,
  meta: Meta,
  end: number,
  metadata: Metadata,
  limits: Limits,
): Promise<void> {
  const items = metadataItems(meta).filter(({ inline }) => !inline);
  for (const item of items.sort((a, b) => a.extents[0].offset - b.extents[0].offset)) {
    const [{ offset, length }] = item.extents;
    if (offset < reader.position || offset >= end) continue;
    if (!admitBlock(metadata, blockOf(item), length, limits)) continue;
    await reader.skip(offset - reader.position);
    take(item, await reader.read(length), metadata);
  }
}
