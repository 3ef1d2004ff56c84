import type { Header } from '../../../image/header.js';
import type { Size } from '../../../image/picture.js';
import { Tag } from '../tags.js';
import type { Directory } from './directory.js';
import { cameraRaw } from './page.js';

// A DNG's first directory is usually a preview. The image is the subdirectory whose NewSubfileType is 0.

const MAX_SUBDIRECTORIES = 16;

/** Converters and cameras write thumbnails up to this size, and phones a preview of the image's own size. */
const MAX_THUMBNAIL_SIDE = 2048;

export const isDngPreview = async (directory: Directory): Promise<boolean> =>
  directory.has(Tag.DNGVersion) && (await directory.integer(Tag.NewSubfileType, 0)) !== 0;

export const isThumbnail = ({ width, height }: Size): boolean =>
  Math.max(width, height) <= MAX_THUMBNAIL_SIDE;

/** What the image behind a preview says of itself. */
export async function rawImageFacts(preview: Directory): Promise<Partial<Header>> {
  for (const offset of (await preview.numbers(Tag.SubIFDs, MAX_SUBDIRECTORIES)).sort()) {
    const directory = await preview.directoryAt(offset);
    if (!directory || (await directory.integer(Tag.NewSubfileType, 0)) !== 0) continue;
    return {
      width: await directory.integer(Tag.ImageWidth, 0),
      height: await directory.integer(Tag.ImageLength, 0),
      bitDepth: await directory.integer(Tag.BitsPerSample, 16),
      channels: 3,
      colorSpace: 'srgb',
    };
  }
  throw cameraRaw();
}
