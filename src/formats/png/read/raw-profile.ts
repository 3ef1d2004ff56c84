import { latin1, matchesAt } from '../../../image/byte-reader.js';
import type { Metadata } from '../../../image/header.js';
import { withoutExifPrefix } from '../../../metadata/exif.js';
import { takeResources } from '../../../metadata/photoshop.js';

// ImageMagick, GIMP and Exiv2 store EXIF, XMP and IPTC as text: a name, a length and hex digits, each on new lines.
// Such a text is never copied as it is, since it would bring along a thumbnail and the old orientation.

export const RAW_PROFILE = 'Raw profile type ';

/** Takes in the block that the text holds, unless the file has given one of that kind. */
export function takeRawProfile(keyword: string, text: Uint8Array, metadata: Metadata): void {
  const name = keyword.slice(RAW_PROFILE.length).toLowerCase();
  const lines = latin1(text);
  const head = /^\n[^\n]*\n *\d+\n/.exec(lines);
  const block = head && new Uint8Array(Buffer.from(lines.slice(head[0].length).replaceAll('\n', ''), 'hex'));
  if (!block?.length) metadata.unread = true;
  else if (name === 'exif' || matchesAt(block, 'Exif\0\0')) metadata.exif ??= withoutExifPrefix(block);
  else if (name === 'xmp') metadata.xmp ??= block;
  else if (matchesAt(block, '8BIM')) takeResources(block, metadata);
  else if (name === 'iptc') metadata.iptc ??= block;
  else metadata.unread = true;
}
