import type { ByteReader } from '../../../image/byte-reader.js';
import { unsupported } from '../../../image/errors.js';
import type { OpenImage, ReadContext } from '../../../image/format.js';
import { decodingToSrgb } from '../../foreign-colours.js';
import { skipLayers } from './layers.js';
import { checkDecodable, psdDecoder } from './pixels.js';
import { readDocument } from './structure.js';

export async function openPsd(reader: ByteReader, context: ReadContext): Promise<OpenImage> {
  const document = await readDocument(reader, context);
  const { header, channels, colours } = document;
  if (context.purpose === 'facts') return { header };

  checkDecodable(document);
  const layers = await skipLayers(reader, document, context.job);
  if (layers.count > 0 && !document.hasMergedPicture)
    throw unsupported(
      'The PSD has layers but no merged picture. Save it with "Maximize Compatibility", or as PNG.',
    );
  // A further channel that has a name is a saved selection or a spot colour, unless the layers say otherwise.
  const hasAlphaChannel = channels > colours && (layers.mergedAlpha || !document.namesChannels);
  header.alpha = document.palette ? document.transparentIndex !== undefined : hasAlphaChannel;
  header.channels = (document.palette ? 3 : colours) + Number(header.alpha);
  // Samples of 32 bits are linear light.
  if (header.bitDepth === 32 && !header.icc) header.colourTags = { gamma: 1 };

  const stored = psdDecoder(document, layers.mergedAlpha, reader, context.job);
  const foreign = header.colorSpace === 'lab' || header.channels > 4;
  const decoder = foreign ? await decodingToSrgb(stored, header, context.job) : stored;
  return { header, decoder: () => decoder };
}
