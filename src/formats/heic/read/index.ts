import type { ByteReader } from '../../../image/byte-reader.js';
import type { OpenImage, ReadContext } from '../../../image/format.js';
import { openHeif, type HeifCoding } from '../../../isobmff/open.js';
import { streamFacts } from './parameters.js';

const CODING: HeifCoding = {
  label: 'HEIC',
  itemType: 'hvc1',
  configType: 'hvcC',
  module: new URL('library.js', import.meta.url),
  sequences: false,
  factsOf: ({ pictures }) => ({ ...streamFacts(pictures[0]), planes: true }),
};

export const openHeic = (reader: ByteReader, context: ReadContext): Promise<OpenImage> =>
  openHeif(reader, context, CODING);
