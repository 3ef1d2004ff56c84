import { deflateSync } from 'node:zlib';
import type { Metadata } from '../../../image/header.js';
import { decodeText, KEYWORDS, textEntries } from '../../../metadata/comments.js';
import { INCHES_PER_METRE } from '../../../metadata/density.js';
import { chunk, MAX_NUMBER, UNIT_METRE, words, XMP_KEYWORD } from '../syntax.js';

/** Uncompressed, in no language. */
const internationalText = (keyword: string, utf8: Uint8Array): Uint8Array =>
  chunk('iTXt', keyword, [0, 0, 0, 0, 0], utf8);

/** tEXt holds printable Latin-1 and line feeds, and readers take it for UTF-8 where it could be. */
function textChunk(keyword: string, value: string): Uint8Array {
  if (/^[\n -~\xa0-\xff]*$/.test(value) && decodeText(Buffer.from(value, 'latin1')) === value)
    return chunk('tEXt', keyword, [0], value);
  // No text chunk may hold a NUL.
  return internationalText(keyword, Buffer.from(value.replaceAll('\0', '\ufffd')));
}

/** The chunks that go between IHDR and the palette or the pixels. */
export function metadataChunks({ text, pngText = [], profile, exif, xmp, density }: Metadata): Uint8Array[] {
  const perMetre =
    density && [density.x, density.y].map((dpi) => Math.min(Math.round(dpi * INCHES_PER_METRE), MAX_NUMBER));
  return [
    ...(profile ? [chunk('iCCP', 'ICC profile', [0, 0], deflateSync(profile))] : []),
    ...(perMetre ? [chunk('pHYs', words(...perMetre), [UNIT_METRE])] : []),
    ...(exif ? [chunk('eXIf', exif)] : []),
    ...(xmp ? [internationalText(XMP_KEYWORD, xmp)] : []),
    ...textEntries(text).map(([field, value]) => textChunk(KEYWORDS[field], value)),
    ...pngText.map(({ type, data }) => chunk(type, data)),
  ];
}
