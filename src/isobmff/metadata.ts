import { latin1, type ByteReader } from '../image/byte-reader.js';
import type { Metadata } from '../image/header.js';
import type { Limits } from '../image/limits.js';
import { unwrapExif } from './boxes.js';
import { piecesOf, type Item, type Meta } from './items.js';
import { refersTo } from './picture.js';

const isXmp = ({ type, labels }: Item): boolean =>
  type === 'mime' && latin1(labels).includes('application/rdf+xml');

/** The items of EXIF and XMP that describe the picture, and not its thumbnail or its gain map. */
function metadataItems({ primary, items }: Meta): Item[] {
  const owner = new Set([primary.id]);
  return [...items.values()].filter(
    (item) =>
      (item.type === 'Exif' || isXmp(item)) && item.extents.length === 1 && refersTo(item, 'cdsc', owner),
  );
}

function take(item: Item, data: Uint8Array, metadata: Metadata): void {
  if (isXmp(item)) metadata.xmp = data;
  else metadata.exif = unwrapExif(data);
}

/** From as much of the file as there is, and from the meta box itself. */
export function readMetadata(meta: Meta, file: Uint8Array, metadata: Metadata): void {
  for (const item of metadataItems(meta)) {
    const data = piecesOf(item, file)?.at(0);
    if (data) take(item, data, metadata);
  }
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
    if (offset < reader.position || offset >= end || length > limits.maxMetadataBytes) continue;
    await reader.skip(offset - reader.position);
    take(item, await reader.read(length), metadata);
  }
}
