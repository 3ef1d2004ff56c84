import type { Format } from '../image/format.js';
import { sniffFormat } from '../formats/sniff.js';
import type { ByteSource } from '../image/byte-reader.js';
import { TruncatedError } from '../image/errors.js';
import type { Header, TextMetadata } from '../image/header.js';
import { orientedSize } from '../image/orientation.js';
import { exifFacts, type ExifFacts } from '../metadata/exif-facts.js';
import { squaredSize } from '../metadata/density.js';
import { shownDensity, textOf } from '../metadata/facts.js';
import type { Content } from './content.js';
import type { Host } from './host.js';
import { JobSession } from './session.js';
import { openFile, openInputImage } from './opening/input-image.js';

/** How long the rest of a header is waited for once the size is known. */
const PATIENCE_MS = 1000;

export type Detail = 'header' | 'full' | 'content';

/** It has the fields of `Content` only with that detail. */
export interface ImageInfo
  extends
    Partial<Content>,
    Pick<
      Header,
      | 'width'
      | 'height'
      | 'orientation'
      | 'channels'
      | 'bitDepth'
      | 'alpha'
      | 'colorSpace'
      | 'progressive'
      | 'animated'
      | 'icc'
    > {
  format: string;
  mime: string;
  /** Pixels to an inch across the picture, if the file says. */
  density?: number;
  metadata: TextMetadata;
  /** How far the parser had to read. */
  bytesRead: number;
  /** Present if the input ended or stalled within its header, after its size, or if metadata was over the limit. */
  partial?: true;
  // Only with full detail:
  /** The size of the whole file. */
  bytes?: number;
  frames?: number;
  loop?: number;
  delays?: readonly number[];
  exif?: ExifFacts;
}

function infoOf(format: Format, header: Header, bytesRead: number): ImageInfo {
  const { orientation, channels, bitDepth, alpha, colorSpace, progressive, animated, icc } = header;
  const facts = { orientation, channels, bitDepth, alpha, colorSpace, progressive, animated, icc };
  const density = shownDensity(header, { turned: true, squared: true });
  return {
    format: format.name,
    mime: format.mime,
    ...orientedSize(squaredSize(header) ?? header, orientation),
    ...facts,
    ...(density && { density: density.x }),
    metadata: textOf(header, format),
    bytesRead,
    ...(header.metadata.oversized && { partial: true }),
  };
}

class StalledError extends Error {}

/** Fails with `StalledError` if a chunk is long in coming while `impatient` holds. */
function watched(source: ByteSource, impatient: () => boolean): ByteSource {
  if (!(Symbol.asyncIterator in source)) return source;
  const chunks = source[Symbol.asyncIterator]();
  async function next(): Promise<IteratorResult<Uint8Array>> {
    if (!impatient()) return chunks.next();
    let timer: NodeJS.Timeout | undefined;
    const stalled = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new StalledError()), PATIENCE_MS);
    });
    return Promise.race([chunks.next(), stalled]).finally(() => clearTimeout(timer));
  }
  return { [Symbol.asyncIterator]: () => ({ next, return: chunks.return?.bind(chunks) }) };
}

const FACTS = { purpose: 'facts', firstFrame: 0, lenient: false } as const;

async function headerInfo(input: ByteSource, session: JobSession): Promise<ImageInfo> {
  let sized: Header | undefined;
  const reader = session.read(watched(input, () => sized !== undefined));
  const format = await sniffFormat(reader, session.catalog.formats);
  const onSize = (header: Header): void => {
    if (header.width >= 1 && header.height >= 1) sized = header;
  };
  try {
    const { header } = await openFile(reader, session, { ...FACTS, onSize });
    // A document's pages have been counted already, since its size is known only from all of it.
    return {
      ...infoOf(format, header, reader.position),
      ...(header.vector && header.frames && { frames: header.frames }),
    };
  } catch (error) {
    if (!sized || !(error instanceof TruncatedError || error instanceof StalledError)) throw error;
    return { ...infoOf(format, sized, reader.position), partial: true };
  }
}

async function fullInfo(input: ByteSource, session: JobSession): Promise<ImageInfo> {
  const reader = session.read(input);
  const file = await openFile(reader, session, { ...FACTS, onSize: () => undefined });
  const { header } = file;
  const survey = (await file.survey?.()) ?? { frames: header.frames ?? 1 };
  const exif = header.metadata.exif && (await exifFacts(header.metadata.exif));
  const info = infoOf(file.format, header, reader.position);
  while (!(await reader.atEnd())) reader.consume(reader.buffered.length);
  return {
    ...info,
    bytes: reader.position,
    ...survey,
    ...(header.animated && { loop: header.loop ?? 0 }),
    ...(exif && { exif }),
  };
}

async function contentInfo(input: ByteSource, session: JobSession): Promise<ImageInfo> {
  const reader = session.read(input);
  const image = await openInputImage(reader, session, { keepsMetadata: true });
  const content = await (await import('./content.js')).contentOf(image, session);
  return { ...infoOf(image.format, image.header, reader.position), ...content };
}

const READERS = { header: headerInfo, full: fullInfo, content: contentInfo };

/** Facts about an image: from its header alone, from all of the file, or from its pixels, which only `content` decodes. */
export async function runInfo(input: ByteSource, detail: Detail, host: Host = {}): Promise<ImageInfo> {
  const session = new JobSession(host);
  try {
    return await READERS[detail](input, session);
  } finally {
    session.close();
  }
}
