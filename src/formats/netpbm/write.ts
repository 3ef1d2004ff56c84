import { hasAlpha, isGrey, type Channels, type Picture, type Shape } from '../../image/picture.js';
import { STRIP_ROWS, type Frame } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { EncodeOptions, Encoder, Encoding, WriteContext } from '../../image/format.js';
import { encodeRows, packInk, type RowEncoder } from '../../image/encode-rows.js';
import { commentLines } from './comments.js';
import { MAX_MAXVAL } from './read/structure.js';

export type Kind = 'pbm' | 'pgm' | 'ppm' | 'pam';

const PLAIN_DIGITS = { pbm: 1, pgm: 2, ppm: 3 };
const MAX_LINE = 70;
const [LF, SPACE, ZERO] = [0x0a, 0x20, 0x30];

/** The most bytes that a sample takes: five digits and a separator. */
const MAX_SAMPLE_BYTES = 6;

const wantedMaxval = ({ maxval, depth }: EncodeOptions): number | undefined =>
  depth ? 2 ** depth - 1 : maxval;

/** The smallest class that holds the picture. */
function smallestKind(picture: Picture, options: EncodeOptions): Kind {
  if (hasAlpha(picture)) return 'pam';
  if (!isGrey(picture)) return 'ppm';
  return (wantedMaxval(options) ?? picture.depth) === 1 ? 'pbm' : 'pgm';
}

function levelsOf(row: Uint8Array | Float32Array, maxval: number): Uint16Array {
  const levels = new Uint16Array(row.length);
  const full = row instanceof Uint8Array ? 255 : 1;
  for (let at = 0; at < row.length; at++)
    levels[at] = (Math.min(Math.max(row[at], 0), full) * maxval) / full + 0.5;
  return levels;
}

/** Decimal numbers in lines of at most 70 characters. */
function plainRow(levels: Uint16Array): Uint8Array {
  const text = new Uint8Array(MAX_SAMPLE_BYTES * levels.length);
  let [end, lineStart] = [0, 0];
  for (let level of levels) {
    const digits = level < 10 ? 1 : level < 100 ? 2 : level < 1000 ? 3 : level < 10_000 ? 4 : 5;
    if (end - lineStart + digits > MAX_LINE) [text[end - 1], lineStart] = [LF, end];
    for (let place = digits - 1; place >= 0; place--, level = Math.floor(level / 10))
      text[end + place] = ZERO + (level % 10);
    end += digits;
    text[end++] = SPACE;
  }
  text[end - 1] = LF;
  return text.subarray(0, end);
}

function rowEncoder(kind: Kind, maxval: number, plain: boolean): RowEncoder {
  if (kind === 'pbm') return plain ? (row) => plainRow(levelsOf(row, 1).map((white) => 1 - white)) : packInk;
  return (row) => {
    if (plain) return plainRow(levelsOf(row, maxval));
    if (maxval > 255) return Buffer.from(levelsOf(row, maxval).buffer).swap16();
    return maxval === 255 && row instanceof Uint8Array ? row : new Uint8Array(levelsOf(row, maxval));
  };
}

function headerLines(kind: Kind, picture: Picture, maxval: number, plain: boolean): string[] {
  const { width, height, channels } = picture;
  if (kind !== 'pam')
    return [
      `P${PLAIN_DIGITS[kind] + (plain ? 0 : 3)}`,
      `${width} ${height}`,
      ...(kind === 'pbm' ? [] : [`${maxval}`]),
    ];
  const colours = isGrey(picture) ? (maxval === 1 ? 'BLACKANDWHITE' : 'GRAYSCALE') : 'RGB';
  const type = `${colours}${hasAlpha(picture) ? '_ALPHA' : ''}`;
  return [
    'P7',
    `WIDTH ${width}`,
    `HEIGHT ${height}`,
    `DEPTH ${channels}`,
    `MAXVAL ${maxval}`,
    `TUPLTYPE ${type}`,
    'ENDHDR',
  ];
}

function planNetpbm(kind: Kind, picture: Picture, { options, metadata }: WriteContext): Encoding {
  const natural = picture.depth === 16 ? MAX_MAXVAL : picture.depth === 1 && kind === 'pam' ? 1 : 255;
  const maxval = wantedMaxval(options) ?? natural;
  const plain = options.plain === true && kind !== 'pam';
  const channels: Channels = kind === 'pam' ? picture.channels : kind === 'ppm' ? 3 : 1;
  const [magic, ...rest] = headerLines(kind, picture, maxval, plain);
  return {
    layout: kind === 'pbm' || maxval === 255 ? 'bytes' : 'float',
    channels,
    memory:
      2 * Math.min(STRIP_ROWS, picture.height) * picture.width * channels * (plain ? MAX_SAMPLE_BYTES : 2),
    async *encode(frames: AsyncIterable<Frame>, shape: Shape, workspace: Workspace) {
      yield Buffer.from([magic, ...commentLines(metadata.text, kind === 'pam'), ...rest, ''].join('\n'));
      yield* encodeRows(frames, shape, workspace, rowEncoder(kind, maxval, plain));
    },
  };
}

export function netpbmEncoder(kind: Kind | 'pnm'): Encoder {
  return {
    alpha: kind === 'pam' || kind === 'pnm',
    animation: false,
    carries: ['text'],
    // Two levels are too few for a result that has been filtered.
    inherit: ({ maxval = 1 }) => (maxval > 1 ? { maxval } : {}),
    plan: (picture, context) =>
      planNetpbm(kind === 'pnm' ? smallestKind(picture, context.options) : kind, picture, context),
  };
}
