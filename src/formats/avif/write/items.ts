// What an AVIF file has beside its pictures.
import type { Metadata } from '../../../image/header.js';
import type { Orientation } from '../../../image/orientation.js';
import { field, wrapExif } from '../../../isobmff/boxes.js';
import { heifPieces, type PiecedItem, type Property } from '../../../isobmff/items.js';
import { exifOrientation } from '../../../metadata/exif.js';

const AVIF_BRANDS = ['avif', 'mif1', 'miaf'];

/** Quarter turns anticlockwise, and then a mirror: 0 swaps top and bottom, and 1 left and right. */
const MOVES: Readonly<Record<Orientation, { irot?: number; imir?: number }>> = {
  1: {},
  2: { imir: 1 },
  3: { irot: 2 },
  4: { imir: 0 },
  5: { irot: 1, imir: 0 },
  6: { irot: 3 },
  7: { irot: 3, imir: 0 },
  8: { irot: 1 },
};

export function property(type: string, essential: boolean, ...parts: (Uint8Array | string)[]): Property {
  return { type, essential, body: Buffer.concat(parts.map((part) => Buffer.from(part))) };
}

/** A file of pictures, the primary one first, and of the metadata. */
export function fileOfItems(pictures: readonly PiecedItem[], { profile, exif, xmp }: Metadata): Uint8Array[] {
  // Readers take no notice of the orientation in EXIF.
  const moves = Object.entries(MOVES[exif ? exifOrientation(exif) : 1]).map(([type, value]) =>
    property(type, true, field(1, value)),
  );
  const colours = profile ? [property('colr', false, 'prof', profile)] : [];
  const items = pictures.map((item, index) => ({
    ...item,
    properties: [...item.properties, ...(index === 0 ? colours : []), ...moves],
  }));
  const describe = (type: string, labels: string, data: Uint8Array): void => {
    items.push({
      id: -items.length,
      type,
      labels: Buffer.from(labels),
      properties: [],
      references: [{ type: 'cdsc', to: [pictures[0].id] }],
      pieces: [data],
    });
  };
  if (exif) describe('Exif', '\0', wrapExif(exif));
  if (xmp) describe('mime', '\0application/rdf+xml\0', xmp);
  return heifPieces(AVIF_BRANDS, items);
}
