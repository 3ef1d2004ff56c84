import type { Encoder } from '../image/format.js';
import type { Metadata, TextMetadata } from '../image/header.js';
import { textEntries } from './comments.js';
import { exifDensity, exifText, exifWithDensity } from './exif.js';
import { iptcText } from './iptc.js';
import { xmpText, xmpWithDensity, xmpWithText } from './xmp.js';

type Places = NonNullable<Encoder['carries']>;

/** A block that states a density must state the right one. One is made for it if the format has no other place. */
function withDensityStated(metadata: Metadata, has: (place: Places[number]) => boolean): Metadata {
  const { density, exif, xmp } = metadata;
  if (!density) return metadata;
  const inExif = has('exif') && (!has('density') || (exif && exifDensity(exif)));
  return {
    ...metadata,
    exif: inExif ? exifWithDensity(exif, density) : exif,
    xmp: xmp && xmpWithDensity(xmp, density),
  };
}

/** What the blocks with no place say, as far as text fields can say it. */
function rescuedText({ exif, iptc, xmp }: Metadata, has: (place: Places[number]) => boolean): TextMetadata {
  const fromIptc = iptc && !has('iptc') ? iptcText(iptc) : {};
  if (has('xmp')) return fromIptc;
  return { ...(exif && !has('exif') && exifText(exif)), ...fromIptc, ...(xmp && xmpText(xmp)) };
}

/**
 * Moves what a format has no place for into the places that it has. `textLost` says that some text had none at
 * all, and `blocksLost` that a block or the density is gone but for what text fields can hold of it.
 */
export function placeMetadata(
  wanted: Metadata,
  places: Places | undefined,
): { metadata: Metadata; textLost: boolean; blocksLost: boolean } {
  const has = (place: Places[number]): boolean => places?.includes(place) ?? true;
  const metadata = { ...withDensityStated(wanted, has) };
  const rescued = rescuedText(metadata, has);
  if (has('xmp')) {
    const fallbacks = textEntries(rescued).length > 0 && {
      ...rescued,
      ...(metadata.xmp && xmpText(metadata.xmp)),
    };
    metadata.xmp = xmpWithText(metadata.xmp, { ...fallbacks, ...(!has('text') && metadata.text) });
  } else metadata.text = { ...rescued, ...metadata.text };
  const homeless = (['exif', 'xmp', 'iptc', 'pngText'] as const).filter(
    (block) => metadata[block] && !has(block),
  );
  for (const block of homeless) metadata[block] = undefined;
  return {
    metadata,
    textLost: !has('text') && !has('xmp') && textEntries(metadata.text).length > 0,
    blocksLost: homeless.length > 0 || (metadata.density !== undefined && !has('density') && !has('exif')),
  };
}
