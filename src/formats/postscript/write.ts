import type { TextMetadata } from '../../image/header.js';
import { isGrey, type Picture } from '../../image/picture.js';
import { STRIP_ROWS } from '../../image/strip.js';
import type { Encoder, WriteContext } from '../../image/format.js';
import { textEntries } from '../../metadata/comments.js';
import { encodeRows, packInk } from '../../image/encode-rows.js';

const POINTS_IN_INCH = 72;

/** Lines stay under the 255 characters that the Document Structuring Conventions allow. */
const LINE_BYTES = 64;
const MAX_COMMENT_BYTES = 58;

const COMMENTS = {
  title: 'Title',
  author: 'For',
  software: 'Creator',
  created: 'CreationDate',
  copyright: 'Copyright',
} as const;

/** A string in which every byte that could end it, or its line, is an octal escape. */
function stringLiteral(text: string): string {
  const bytes = Buffer.from(text).subarray(0, MAX_COMMENT_BYTES).toString('latin1');
  return `(${bytes.replaceAll(/[^ -~]|[()\\]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`)})`;
}

const fitsComment = ([field, value]: [string, string]): boolean =>
  field in COMMENTS && Buffer.byteLength(value) <= MAX_COMMENT_BYTES;

function textComments(text: TextMetadata): string[] {
  return Object.entries(COMMENTS).flatMap(([field, keyword]) => {
    const value = text[field as keyof typeof COMMENTS];
    return value ? [`%%${keyword}: ${stringLiteral(value)}`] : [];
  });
}

/** Everything before the samples. The page is exactly as large as the picture. */
function prologue(picture: Picture, bits: number, encapsulated: boolean, { metadata }: WriteContext): string {
  const { width, height } = picture;
  const { x = POINTS_IN_INCH, y = POINTS_IN_INCH } = metadata.density ?? {};
  const points = [width / x, height / y].map((inches) => Number((inches * POINTS_IN_INCH).toFixed(6)));
  const size = points.join(' ');
  const decode = bits === 1 ? '1 0' : isGrey(picture) ? '0 1' : '0 1 0 1 0 1';
  return [
    `%!PS-Adobe-3.0${encapsulated ? ' EPSF-3.0' : ''}`,
    ...textComments(metadata.text),
    `%%BoundingBox: 0 0 ${points.map(Math.ceil).join(' ')}`,
    `%%HiResBoundingBox: 0 0 ${size}`,
    '%%LanguageLevel: 2',
    '%%DocumentData: Clean7Bit',
    '%%Pages: 1',
    '%%EndComments',
    ...(encapsulated ? [] : ['%%BeginSetup', `<< /PageSize [${size}] >> setpagedevice`, '%%EndSetup']),
    '%%Page: 1 1',
    'save',
    `${size} scale`,
    `/${isGrey(picture) ? 'DeviceGray' : 'DeviceRGB'} setcolorspace`,
    '/samples currentfile /ASCIIHexDecode filter def',
    `{ << /ImageType 1 /Width ${width} /Height ${height} /BitsPerComponent ${bits} /Decode [${decode}]`,
    `/ImageMatrix [${width} 0 0 -${height} 0 ${height}] /DataSource samples >> image samples flushfile } exec`,
    '',
  ].join('\n');
}

const EPILOGUE = '>\nrestore\nshowpage\n%%Trailer\n%%EOF\n';

function hexLines(bytes: Uint8Array | Float32Array): Uint8Array {
  const row = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let text = '';
  for (let at = 0; at < row.length; at += LINE_BYTES) text += `${row.toString('hex', at, at + LINE_BYTES)}\n`;
  return Buffer.from(text, 'latin1');
}

export function postscriptEncoder(encapsulated: boolean): Encoder {
  return {
    alpha: false,
    animation: false,
    carries: ['text', 'density'],
    plan(picture, context) {
      const bits = isGrey(picture) && (context.options.depth ?? picture.depth) === 1 ? 1 : 8;
      return {
        layout: 'bytes',
        // Two digits for a sample, in the rows and again in the chunk that joins them.
        memory: 5 * picture.width * picture.channels * Math.min(STRIP_ROWS, picture.height),
        async *encode(frames, shape, workspace) {
          if (!textEntries(context.metadata.text).every(fitsComment)) context.job.warn('metadata-dropped');
          yield Buffer.from(prologue(picture, bits, encapsulated, context));
          yield* encodeRows(frames, shape, workspace, (row) => hexLines(bits === 1 ? packInk(row) : row));
          yield Buffer.from(EPILOGUE);
        },
      };
    },
  };
}
