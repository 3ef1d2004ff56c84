import { matchesAt, viewOf, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt, ScanlineError, TruncatedError } from '../../../image/errors.js';
import { createHeader } from '../../../image/header.js';
import type { Job } from '../../../image/job.js';
import type { DecodeHints, Format, OpenImage, PlanarDecoder, ReadContext } from '../../../image/format.js';
import { Marker } from '../markers.js';
import { jpegDecoder } from './pixels.js';
import { isProgressive, type FrameHeader } from './frame.js';
import { JpegParser } from './structure.js';
import { findMarker } from './segments.js';

const DNL_SEGMENT_BYTES = 6;

/** What a sheet feeder writes, in place of 0, for a height that it does not know yet. */
const ENDLESS = 0xffff;
/** No scanner is wider. */
const MAX_SHEET_WIDTH = 20_000;

const heightComesLast = ({ width, height }: FrameHeader): boolean =>
  height === 0 || (height === ENDLESS && width <= MAX_SHEET_WIDTH);

/** The height in a DNL segment after the first scan, which must be held to get there. */
async function peekHeight(reader: ByteReader, job: Job): Promise<number | undefined> {
  for (let wanted = 1024; ; wanted *= 2) {
    await job.reserve(wanted, 'a JPEG that gives its height last');
    const bytes = await reader.peek(wanted);
    const at = findMarker(bytes);
    if (at >= 0 && bytes[at + 1] !== Marker.DNL) return undefined;
    if (at >= 0 && at + DNL_SEGMENT_BYTES <= bytes.length) return viewOf(bytes).getUint16(at + 4);
    if (bytes.length < wanted) throw reader.truncated();
  }
}

async function firstScan(parser: JpegParser): Promise<Uint8Array> {
  const scan = await parser.nextScan();
  if (scan) return scan;
  throw parser.ended ? corrupt('The JPEG ends before its first scan.') : parser.reader.truncated();
}

const isDamage = (error: unknown): boolean =>
  error instanceof ScanlineError && error.code === 'corrupt_image' && !(error instanceof TruncatedError);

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
  // A few writers put these after the frame header.
  const takeLateFacts = (): void =>
    void Object.assign(header, { orientation: parser.orientation, icc: parser.hasProfile });
  async function survey(): Promise<{ frames: number }> {
    while (!parser.ended && (await parser.nextScan()));
    takeLateFacts();
    return { frames: 1 };
  }
  const forFacts = context.purpose === 'facts';
  if (forFacts || !heightComesLast(frame)) context.onSize(header);

  let scanHeader: Uint8Array;
  try {
    scanHeader = await firstScan(parser);
  } catch (error) {
    // Damaged tables leave the facts as they are.
    if (forFacts && isDamage(error)) return { header, survey };
    throw error;
  } finally {
    takeLateFacts();
  }
  if (heightComesLast(frame)) {
    header.height = frame.height = (await peekHeight(reader, context.job)) || frame.height;
    context.onSize(header);
  }
  metadata.profile = parser.profile;
  const plan = (hints: DecodeHints): PlanarDecoder => jpegDecoder(parser, frame, scanHeader, context, hints);
  // Planning asks for the shape of the whole picture several times.
  let whole: PlanarDecoder | undefined;
  return {
    header,
    survey,
    decoder: (hints) => (hints.region || hints.resize ? plan(hints) : (whole ??= plan(hints))),
  };
}

export const jpegReading: Pick<Format, 'sniff' | 'open'> = {
  sniff: (head) => matchesAt(head, '\xff\xd8\xff'),
  open,
};
