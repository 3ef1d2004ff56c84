import { defineFormat } from '../../image/format.js';
import { brandsOf, openHeif, type HeifCoding } from '../../isobmff/open.js';
import { AVIF_BRANDS, avifEncoder } from './write/index.js';

const CODING: HeifCoding = {
  codec: { label: 'AVIF', module: new URL('read/library.js', import.meta.url), bytesPerPixel: 24 },
  itemType: 'av01',
  brands: AVIF_BRANDS,
};

export const avif = defineFormat({
  name: 'avif',
  mime: 'image/avif',
  sniff: async (head, reader) =>
    (await brandsOf(head, reader)).some((brand) => brand === 'avif' || brand === 'avis'),
  open: (reader, context) => openHeif(reader, context, CODING),
  encoder: avifEncoder,
});
