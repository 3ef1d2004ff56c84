import { needsDepth } from '../../../colour/code-points.js';
import { readProfile } from '../../../colour/icc/profile.js';
import type { ByteReader } from '../../../image/byte-reader.js';
import { corrupt, unsupported } from '../../../image/errors.js';
import type { OpenImage, ReadContext } from '../../../image/format.js';
import type { Header } from '../../../image/header.js';
import type { Job } from '../../../image/job.js';
import { orientedSize } from '../../../image/orientation.js';
import { NeedMoreBytes, parseCodestream, type ImageMetadata } from './codestream.js';
import { Container } from './container.js';
import { animationMemory, jxlDecoder, probe } from './pixels.js';
import { openThin } from './thin.js';

const STEP_BYTES = 32;
const MAX_HEADER_BYTES = 16_384;
const PIECE_BYTES = 256 << 10;

/** The pieces, the codestream that is made of them, and that in the library's thread and twice in its heap. */
const COPIES = 5;

async function readHead(
  container: Container,
  reader: ByteReader,
): Promise<ImageMetadata & { bytes: Uint8Array }> {
  for (let bytes: Uint8Array = new Uint8Array(); bytes.length <= MAX_HEADER_BYTES;) {
    const piece = await container.next(STEP_BYTES);
    if (!piece) throw reader.truncated();
    bytes = Buffer.concat([bytes, piece]);
    try {
      return { ...parseCodestream(bytes), bytes };
    } catch (error) {
      if (!(error instanceof NeedMoreBytes)) throw error;
    }
  }
  throw corrupt(`The JPEG XL header is longer than ${MAX_HEADER_BYTES} bytes.`);
}

async function readCodestream(container: Container, head: Uint8Array, job: Job): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  for (let piece: Uint8Array | undefined = head; piece; piece = await container.next(PIECE_BYTES)) {
    await job.reserve(COPIES * piece.length, 'the whole file');
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

export async function openJxl(reader: ByteReader, context: ReadContext): Promise<OpenImage> {
  const { job, firstFrame } = context;
  const container = new Container(reader, job);
  const head = await readHead(container, reader);
  const stored: Header = { ...head.header, metadata: container.metadata };
  context.onSize(stored);
  if (context.purpose === 'facts') {
    const survey: OpenImage['survey'] = async () => {
      while (await container.next(PIECE_BYTES));
      return { frames: stored.animated ? undefined : 1 };
    };
    return { header: stored, survey };
  }

  if (head.cmyk) throw unsupported('JPEG XL in CMYK is not supported. Convert it to RGB first.');
  const codestream = await readCodestream(container, head.bytes, job);
  // The library turns the picture upright itself.
  const header: Header = {
    ...stored,
    ...orientedSize(stored, stored.orientation),
    orientation: 1,
    frames: 1,
  };
  const probed = header.animated || !header.colourTags ? await probe(codestream, header, job) : undefined;
  if (probed) {
    const { frames, profile, codePoints } = probed;
    header.frames = frames;
    header.oneFrameOnly = frames > 1 && animationMemory(header, frames) > job.limits.maxJobMemory / 2;
    header.metadata.profile = header.colourTags ? undefined : profile;
    header.colourTags ??= { codePoints };
  }
  const { profile } = header.metadata;
  const deep = needsDepth((profile && readProfile(profile)?.codePoints) ?? header.colourTags?.codePoints);
  const { premultiplied, ticksPerSecond = 1 } = head;
  const image = {
    codestream,
    header,
    deep,
    premultiplied,
    ticksPerSecond,
    firstFrame,
  };
  return openThin(head, image, job) ?? { header, decoder: (hints) => jxlDecoder(image, hints, job) };
}
