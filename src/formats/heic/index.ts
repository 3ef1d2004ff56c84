import { defineFormat, type Format } from '../../image/format.js';
import { brandsOf, openHeif, type HeifCoding } from '../../isobmff/open.js';

const CODING: HeifCoding = {
  codec: { label: 'HEIC', module: new URL('read/library.js', import.meta.url), bytesPerPixel: 15 },
  itemType: 'hvc1',
  brands: ['heic', 'mif1'],
};

/** The two differ only in their major brand. */
const formatFor = (name: string, majorBrands: readonly string[]): Format =>
  defineFormat({
    name,
    mime: `image/${name}`,
    sniff: async (head, reader) => majorBrands.includes((await brandsOf(head, reader))[0]),
    open: (reader, context) => openHeif(reader, context, CODING),
  });

export const heic = formatFor('heic', ['heic', 'heix', 'heim', 'heis', 'hevc', 'hevx']);
export const heif = formatFor('heif', ['mif1', 'mif2', 'msf1']);
