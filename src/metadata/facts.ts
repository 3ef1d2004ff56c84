import type { Format } from '../image/format.js';
import type { Header, TextMetadata } from '../image/header.js';
import { movesOf } from '../image/orientation.js';
import { squaredSize, type Density } from './density.js';
import { exifDensity } from './exif.js';
import { xmpText } from './xmp.js';

/** A file's text fields. A format that has no place of its own for them holds them in XMP. */
export function textOf({ metadata: { text, xmp } }: Header, format: Format | undefined): TextMetadata {
  return xmp && !format?.encoder?.carries?.includes('text') ? { ...xmpText(xmp), ...text } : text;
}

/** The density of the picture once it has been turned upright and its pixels made square, or as far as that is done. */
export function shownDensity(
  header: Header,
  { turned, squared }: { turned: boolean; squared: boolean },
): Density | undefined {
  const { density, exif } = header.metadata;
  const stored = density ?? (exif && exifDensity(exif));
  if (!stored) return undefined;
  const finest = Math.max(stored.x, stored.y);
  if (squared && squaredSize(header)) return { x: finest, y: finest };
  return turned && movesOf(header.orientation).transpose ? { x: stored.y, y: stored.x } : stored;
}
