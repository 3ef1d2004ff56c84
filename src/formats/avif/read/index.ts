import type { ByteReader } from '../../../image/byte-reader.js';
import type { OpenImage, ReadContext } from '../../../image/format.js';
import { sameSize } from '../../../image/picture.js';
import { openHeif, type HeifCoding } from '../../../isobmff/open.js';
import type { CodedImage } from '../../../isobmff/planes/coded.js';
import { libavifDecoder } from './libavif.js';
import { sequenceHeaderOf, type SequenceHeader } from './sequence-header.js';

/** Our dav1d is built for 8 bits. It would give the first of several layers, and does not scale a frame to its item. */
function factsOf({ pictures, tile }: CodedImage): ReturnType<HeifCoding['factsOf']> {
  const first = sequenceHeaderOf(pictures[0]);
  const suits = ({ bitDepth, layered, size, chroma }: SequenceHeader): boolean =>
    bitDepth === 8 && !layered && sameSize(size, tile) && chroma === first.chroma;
  return { ...first, planes: pictures.every((picture) => suits(sequenceHeaderOf(picture, first))) };
}

const CODING: HeifCoding = {
  label: 'AVIF',
  itemType: 'av01',
  configType: 'av1C',
  module: new URL('library.js', import.meta.url),
  sequences: true,
  factsOf,
  otherDecoder: libavifDecoder,
};

export const openAvif = (reader: ByteReader, context: ReadContext): Promise<OpenImage> =>
  openHeif(reader, context, CODING);
