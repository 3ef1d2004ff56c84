import type { ByteReader } from '../../../image/byte-reader.js';
import type { OpenImage, ReadContext } from '../../../image/format.js';
import type { HeifCoding } from '../../../isobmff/coded.js';
import { openHeif } from '../../../isobmff/open.js';
import { av1Codec } from './av1/index.js';

const CODING: HeifCoding = {
  label: 'AVIF',
  itemTypes: ['av01'],
  configType: 'av1C',
  codec: av1Codec,
  inter: true,
  otherSizes: 'scaled',
};

export const openAvif = (reader: ByteReader, context: ReadContext): Promise<OpenImage> =>
  openHeif(reader, context, CODING);
