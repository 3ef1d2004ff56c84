import { latin1, type ByteReader } from '../../image/byte-reader.js';
import type { OpenImage, ReadContext, View } from '../../image/format.js';
import { createHeader, type Header } from '../../image/header.js';
import { wholeOf } from '../../image/picture.js';
import { cleanDrawing, drawingDecoder } from './decoder.js';
import { findDrawing, readDrawing, type Root } from './source.js';
import { exactSize, exactWindow, naturalSize } from './viewport.js';

export { findDrawing };

async function readHeader(reader: ByteReader): Promise<{ root: Root; header: Header }> {
  const root = await findDrawing(reader);
  if (!root) throw reader.truncated();
  const { attributes } = root;
  const header = createHeader({
    ...naturalSize(attributes),
    exactSize: exactSize(attributes),
    channels: 4,
    vector: true,
  });
  return { root, header };
}

export async function open(reader: ByteReader, context: ReadContext): Promise<OpenImage> {
  const { root, header } = await readHeader(reader);
  context.onSize(header);
  if (context.purpose === 'facts') {
    reader.consume(root.length);
    return { header };
  }
  const drawing = await readDrawing(reader, context.job);
  if (context.keepsMetadata) header.metadata.unread = latin1(drawing.file).includes('<metadata');
  const exactly = ({ window, size }: View): View => ({ window: exactWindow(root.attributes, window), size });
  return {
    header,
    decoder: ({ resize }) => ({
      ...drawingDecoder(drawing, exactly(resize ?? { window: wholeOf(header), size: header }), context.job),
      resized: resize !== undefined,
    }),
    rebuild: (view) => cleanDrawing(drawing, view && exactly(view), context.job),
  };
}
