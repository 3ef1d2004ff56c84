import type { Metadata, MetadataBlock } from '../image/header.js';
import type { Limits } from '../image/limits.js';

const NAMES: Readonly<Record<MetadataBlock, string>> = {
  text: 'text',
  pngText: 'text',
  exif: 'EXIF data',
  xmp: 'XMP data',
  iptc: 'IPTC data',
};

/** An EXIF block's first directory, which holds the orientation, is looked for in so many bytes if the block is skipped. */
export const EXIF_HEAD_BYTES = 65_536;

/**
 * Whether a block of this many bytes may be read. If not, the reader skips it, and `metadata` notes that: the
 * request is refused later, and only if its result would carry the block.
 */
export function admitBlock(metadata: Metadata, block: MetadataBlock, bytes: number, limits: Limits): boolean {
  if (bytes <= limits.maxMetadataBytes) return true;
  (metadata.oversized ??= {})[block] ??= `The image's ${NAMES[block]} takes at least ${bytes} bytes`;
  return false;
}
