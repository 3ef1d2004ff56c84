import type { Format } from '../formats/format.js';
import type { ByteSource } from '../image/byte-reader.js';
import type { Header, TextMetadata } from '../image/header.js';
import { orientedSize } from '../image/orientation.js';
import type { Host } from './host.js';
import { JobSession } from './session.js';
import { openFile } from './source.js';

export interface ImageInfo extends Pick<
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
  metadata: TextMetadata;
  /** How far the parser had to read. */
  bytesRead: number;
  /** Present if the input ended or stalled after its size but before the rest of its header. */
  partial?: true;
  // Only with full detail:
  frames?: number;
  loop?: number;
  delays?: readonly number[];
  exif?: Record<string, Record<string, unknown>>;
}

function infoOf(format: Format, header: Header, bytesRead: number): ImageInfo {
  const { orientation, channels, bitDepth, alpha, colorSpace, progressive, animated, icc } = header;
  const facts = { orientation, channels, bitDepth, alpha, colorSpace, progressive, animated, icc };
  return {
    format: format.name,
    mime: format.mime,
    ...orientedSize(header, orientation),
    ...facts,
    metadata: header.metadata.text,
    bytesRead,
  };
}

/** Facts about an image, from its header alone or, for `full` detail, from all of it. No pixel is decoded. */
export async function runInfo(
  input: ByteSource,
  detail: 'header' | 'full',
  host: Host = {},
): Promise<ImageInfo> {
  const session = new JobSession(host);
  try {
    const reader = session.read(input);
    const file = await openFile(reader, session, {
      purpose: 'facts',
      firstFrame: 0,
      lenient: false,
      onSize: () => undefined,
    });
    const survey = detail === 'full' ? ((await file.survey?.()) ?? { frames: file.header.frames ?? 1 }) : {};
    return { ...infoOf(file.format, file.header, reader.position), ...survey };
  } finally {
    session.close();
  }
}
