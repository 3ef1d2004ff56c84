import { defineFormat } from '../../image/format.js';
import { brandsOf } from '../../isobmff/boxes.js';
import { avifEncoder } from './write/index.js';

export const avif = defineFormat({
  name: 'avif',
  mime: 'image/avif',
  sniff: async (head, reader) =>
    (await brandsOf(head, reader)).some((brand) => brand === 'avif' || brand === 'avis'),
  open: async (reader, context) => (await import('./read/index.js')).openAvif(reader, context),
  encoder: avifEncoder,
  repack: async (...args) => (await import('./repack.js')).repackAvif(...args),
});
