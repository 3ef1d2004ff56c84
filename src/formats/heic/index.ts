import { defineFormat, type Format } from '../../image/format.js';
import { brandsOf } from '../../isobmff/boxes.js';

/** The two differ only in their major brand. */
const formatFor = (name: string, majorBrands: readonly string[]): Format =>
  defineFormat({
    name,
    mime: `image/${name}`,
    sniff: async (head, reader) => majorBrands.includes((await brandsOf(head, reader))[0]),
    open: async (reader, context) => (await import('./read/index.js')).openHeic(reader, context),
  });

export const heic = formatFor('heic', ['heic', 'heix', 'heim', 'heis', 'hevc', 'hevx']);
export const heif = formatFor('heif', ['mif1', 'mif2', 'msf1']);
