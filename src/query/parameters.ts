import { z } from 'zod';
import { isOffered, type Catalog } from '../engine/catalog.js';
import { QUALITY_NAMES, type FrameRange, type Quality } from '../engine/recipe.js';
import type { Tone } from '../image/format.js';
import { TEXT_FIELDS, type TextField } from '../image/header.js';
import {
  booleanArgument,
  choiceArgument,
  integerArgument,
  numberArgument,
  readNumber,
  textArgument,
  type Argument,
} from '../operations/arguments.js';
import { FILL_FORMS, fillArgument } from '../operations/geometry/fill.js';
import { resize } from '../operations/geometry/resize.js';

const MAX_TEXT_LENGTH = 8192;
const MAX_TONES = 1000;
const MAX_TONE_SECONDS = 3600;
/** Half of the sample rate. */
const MAX_HERTZ = 22_050;

/** Other names of parameters. */
export const ALIASES: ReadonlyMap<string, string> = new Map([
  ['width', 'w'],
  ['height', 'h'],
  ['fm', 'format'],
  ['quality', 'q'],
]);

function readRange(text: string): FrameRange | undefined {
  const match = /^(\d{1,9})(?:(-)(\d{1,9})?)?$/.exec(text);
  if (!match) return undefined;
  const first = Number(match[1]);
  const last = match[2] ? Number(match[3] ?? Infinity) : first;
  return last >= first ? { first, last } : undefined;
}

function readTones(text: string): Tone[] | undefined {
  const tones: Tone[] = [];
  for (const item of text.split(',')) {
    const [hertz, amplitude, seconds, ...extra] = item
      .split(':')
      .map((part) => readNumber(part.trim()) ?? NaN);
    const valid = hertz >= 0 && hertz <= MAX_HERTZ && amplitude >= 0 && amplitude <= 1 && seconds > 0;
    if (!valid || extra.length > 0) return undefined;
    tones.push({ hertz, amplitude, seconds });
  }
  const total = tones.reduce((sum, tone) => sum + tone.seconds, 0);
  return tones.length <= MAX_TONES && total <= MAX_TONE_SECONDS ? tones : undefined;
}

export function qualityArgument(): Argument<Quality> {
  const [numbers, names] = [integerArgument(1, 100), choiceArgument(QUALITY_NAMES)];
  return textArgument<Quality>(
    `a whole number from 1 to 100, or one of ${QUALITY_NAMES.join(', ')}`,
    (text) => numbers.safeParse(text).data ?? names.safeParse(text).data,
    { type: 'integer', minimum: 1, maximum: 100, names: QUALITY_NAMES },
  );
}

const freeText = (): z.ZodString =>
  z.string().max(MAX_TEXT_LENGTH, `expected at most ${MAX_TEXT_LENGTH} characters`);

/** The arguments of `resize` that are also parameters of their own. */
export const RESIZE_PARAMETERS = {
  w: resize.args.w,
  h: resize.args.h,
  scale: resize.args.scale,
  aspect: resize.args.aspect,
  fit: resize.args.fit,
  enlarge: resize.args.enlarge,
  gravity: resize.args.gravity,
  filter: resize.args.filter,
  linear: resize.args.linear,
};

/** Named as in `EncodeOptions`, but for `q`. */
export const ENCODER_PARAMETERS = {
  q: qualityArgument().describe(
    'Quality: low, medium or high, which look alike in every format, or a number. The default is medium under format=auto, and else 80, or 50 for AVIF.',
  ),
  progressive: booleanArgument().describe('Writes a progressive JPEG.'),
  subsampling: choiceArgument(['420', '422', '444'], {
    '4:2:0': '420',
    '4:2:2': '422',
    '4:4:4': '444',
  }).describe('The resolution of chroma in JPEG and AVIF. The default is 420.'),
  lossless: booleanArgument().describe('Writes WebP, AVIF or JPEG XL without loss.'),
  effort: integerArgument(0, 10).describe('Trades time for size, from 0 (fastest) to 10 (smallest).'),
  colors: integerArgument(2, 256).describe('The size of the palette of a GIF, or makes a PNG a palette PNG.'),
  depth: integerArgument(1, 16).describe(
    "Bits in a sample. The default is the input's, where the format has it.",
  ),
  plain: booleanArgument().describe('Writes Netpbm as text.'),
  maxval: integerArgument(1, 65_535).describe('The value of white in Netpbm.'),
  dpi: numberArgument(1, 100_000).describe('Pixels to an inch, for print.'),
  audio: freeText()
    .min(1, 'expected the name of a part')
    .describe('For MP4: the name of the part that holds a WAV file.'),
  tones: textArgument(
    `hertz:amplitude:seconds, such as 440:0.5:2,660:0.5:1, with hertz up to ${MAX_HERTZ}, amplitude up to 1 and ${MAX_TONE_SECONDS} seconds in all`,
    readTones,
  ).describe('For MP4: sine tones as hertz:amplitude:seconds, with commas between them.'),
};

const TEXT_PARAMETERS = Object.fromEntries(
  TEXT_FIELDS.map((field) => [field, freeText().describe(`Text written into the output's ${field} field.`)]),
) as Record<TextField, z.ZodString>;

/** Parameters that change how a result is asked for or sent, but not its bytes. */
export const DELIVERY_PARAMETERS = {
  duplex: booleanArgument().describe(
    'Starts the response before the upload ends. Some proxies and clients cannot cope with that.',
  ),
  download: freeText().describe('Has browsers save the result, under this name if one is given.'),
  preset: freeText().describe("A query named in the server's settings. Other parameters override its own."),
  s: freeText().describe('The signature of a signed URL.'),
  expires: integerArgument(0, Number.MAX_SAFE_INTEGER).describe(
    'The Unix time after which a signed URL is refused.',
  ),
};

/** Of `/v1/image` and `/v1/fetch`. */
export const BY_URL_PARAMETERS = {
  url: freeText().describe(
    'The URL of the original. It must lie in a source or match SCANLINE_ALLOWED_URLS.',
  ),
  raw: booleanArgument().describe("Sends the original's own bytes, if SCANLINE_ALLOW_RAW allows that."),
};

export const INFO_PARAMETERS = {
  detail: choiceArgument(['header', 'full', 'content']).describe(
    'full reads to the end, and adds frames, loop, delays, exif and trailing text. content decodes the first frame, and adds colors, faces, blurhash and thumbhash.',
  ),
};
export const CARVE_PARAMETERS = {
  duplex: DELIVERY_PARAMETERS.duplex,
  download: DELIVERY_PARAMETERS.download,
};

function formatArgument({ formats }: Catalog): Argument<string> {
  const writable = formats.filter(isOffered);
  const aliases = writable.flatMap(({ name, aliases = [] }) =>
    aliases.map((alias) => [alias, name] as const),
  );
  return choiceArgument([...writable.map(({ name }) => name), 'auto'], Object.fromEntries(aliases));
}

function buildParameters(catalog: Catalog) {
  return {
    ...RESIZE_PARAMETERS,
    dpr: numberArgument(0.1, 10).describe(
      'Multiplies w and h, also those of a resize in ops, for screens with small pixels.',
    ),
    bg: fillArgument().describe(
      `Padding, and what alpha is flattened on. White where the output format has no alpha, else transparent. ${FILL_FORMS}`,
    ),
    ops: z
      .string()
      .describe('Operations in order, such as crop(10,10,200,200),resize(w=100). They apply last.'),
    format: formatArgument(catalog).describe(
      "The default is the input's, or else JPEG, or PNG for alpha. auto follows the Accept header.",
    ),
    ...ENCODER_PARAMETERS,
    maxbytes: integerArgument(1, Number.MAX_SAFE_INTEGER).describe(
      'Picks the highest quality, up to q, whose result fits.',
    ),
    orient: booleanArgument().describe('Turns the image upright as its EXIF data says. The default is true.'),
    metadata: choiceArgument(['strip', 'copyright', 'keep']).describe(
      "What to keep of the input's metadata. The default is strip.",
    ),
    profile: choiceArgument(['apply', 'ignore']).describe(
      "With ignore, the stored samples are taken as they are, whatever the file's profile or colour tags say.",
    ),
    ...TEXT_PARAMETERS,
    recipe: booleanArgument().describe('Writes the canonical query into the source field.'),
    frame: integerArgument(0, 999_999_999).describe('One frame or page, from 0.'),
    frames: textArgument('a range such as 2-10', readRange).describe(
      'A range of frames such as 2-10, ends included.',
    ),
    lenient: booleanArgument().describe('Returns what can be decoded of a truncated JPEG or PNG.'),
    ...DELIVERY_PARAMETERS,
  };
}

export type Parameters = ReturnType<typeof buildParameters>;

const built = new WeakMap<Catalog, Parameters>();

/** Every parameter of a transform that is not an operation. All are optional. */
export function parametersOf(catalog: Catalog): Parameters {
  let parameters = built.get(catalog);
  if (!parameters) built.set(catalog, (parameters = buildParameters(catalog)));
  return parameters;
}
