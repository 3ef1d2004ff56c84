import { matchesAt, viewOf, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt } from '../../../image/errors.js';
import { createHeader } from '../../../image/header.js';
import type { Job } from '../../../image/job.js';
import type { Format, OpenImage, ReadContext } from '../../../image/format.js';
import { Marker } from '../markers.js';
import { jpegDecoder } from './pixels.js';
import { isProgressive } from './frame.js';
import { JpegParser } from './structure.js';
import { findMarker } from './segments.js';

const DNL_SEGMENT_BYTES = 6;

/** A frame may leave its height to a DNL segment after the first scan, which must then be held to get there. */
async function peekHeight(reader: ByteReader, job: Job): Promise<number> {
  for (let wanted = 1024; ; wanted *= 2) {
    await job.reserve(wanted, 'a JPEG that gives its height last');
    const bytes = await reader.peek(wanted);
    const at = findMarker(bytes);
    if (at >= 0 && bytes[at + 1] !== Marker.DNL) throw corrupt('The JPEG gives a height of 0.');
    if (at >= 0 && at + DNL_SEGMENT_BYTES <= bytes.length) return viewOf(bytes).getUint16(at + 4);
    if (bytes.length < wanted) throw reader.truncated();
  }
}

async function firstScan(parser: JpegParser): Promise<Uint8Array> {
  const scan = await parser.nextScan();
  if (scan) return scan;
  throw parser.ended ? corrupt('The JPEG ends before its first scan.') : parser.reader.truncated();
}

async function open(reader: ByteReader, context: ReadContext): Promise<OpenImage> {
  const parser = new JpegParser(reader, context);
  const frame = await parser.readFrame();
  const { metadata } = parser;
  const channels = frame.components.length;
  const header = createHeader({
    width: frame.width,
    height: frame.height,
    orientation: parser.orientation,
    channels,
    bitDepth: frame.precision,
    alpha: false,
    colorSpace: channels === 4 ? 'cmyk' : channels === 3 ? 'srgb' : 'gray',
    progressive: isProgressive(frame),
    icc: parser.hasProfile,
    metadata,
  });
  async function survey(): Promise<{ frames: number }> {
    while (await parser.nextScan());
    header.orientation = parser.orientation;
    header.icc = parser.hasProfile;
    return { frames: 1 };
  }
  if (frame.height > 0) context.onSize(header);
  if (context.purpose === 'facts' && frame.height > 0) return { header, survey };

  const scanHeader = await firstScan(parser);
  header.height = frame.height ||= await peekHeight(reader, context.job);
  // A few writers put these after the frame header.
  header.orientation = parser.orientation;
  metadata.profile = parser.profile;
  return { header, survey, decoder: (hints) => jpegDecoder(parser, frame, scanHeader, context, hints) };
}

export const jpegReading: Pick<Format, 'sniff' | 'open'> = {
  sniff: (head) => matchesAt(head, '\xff\xd8\xff'),
  open,
};
