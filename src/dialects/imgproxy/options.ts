import { invalidQuery } from '../../image/errors.js';
import { addLevel, byFactor, call, mixTowards } from '../shared/moves.js';
import { MAX_LENGTH, numberIn, wholeIn } from '../shared/numbers.js';
import { missing, OptionTable, type Option } from '../shared/option-table.js';
import { colourOf, formatName, fromBase64, hexOf, lacking, oneOf, percentDecoded } from '../shared/texts.js';
import { centre, COMPASS, type Draft, type Extension, type Gravity } from './plan.js';

/** An argument that is left off or empty keeps the present value. `name` is for errors. */
type Read = (draft: Draft, args: readonly string[], name: string) => void;

const FORMATS = ['jpeg', 'png', 'webp', 'avif', 'jxl', 'gif', 'bmp', 'tiff', 'heic', 'ico', 'svg'];
const FILTERS = {
  nearest: 'point',
  linear: 'triangle',
  cubic: 'catrom',
  lanczos2: 'lanczos2',
  lanczos3: undefined,
};
const MOST = Number.MAX_SAFE_INTEGER;

export const isTrue = (text: string): boolean => ['1', 't', 'T', 'true', 'True', 'TRUE'].includes(text);
export const formatIn = (text: string, name: string): string => oneOf(formatName(text), FORMATS, name);
const length = (text: string, name: string): number => wholeIn(text, 0, MAX_LENGTH, name);
const hex = (text: string, name: string): string =>
  colourOf(/^([\da-f]{3}){1,2}$/i.test(text) ? text : `#${text}#`, name).slice(0, 6);

/** An option of one argument. */
const sets =
  <Key extends keyof Draft>(key: Key, read: (text: string, name: string) => Draft[Key]): Read =>
  (draft, [text, ...more], name) => {
    if (more.length > 0) throw invalidQuery(`${name} takes one argument.`);
    if (text !== '') draft[key] = read(text, name);
  };

/** An option whose arguments go to other options, one each. The last takes all that are left. */
const spreads =
  (...readers: Read[]): Read =>
  (draft, args, name) =>
    readers.forEach((read, index) => {
      const own = index === readers.length - 1 ? args.slice(index) : args.slice(index, index + 1);
      if (own.some(Boolean)) read(draft, own, name);
    });

function gravityOf(
  before: Gravity,
  [type = '', x = '', y = '', ...more]: readonly string[],
  others: readonly Gravity['type'][],
  name: string,
): Gravity {
  if (type === 'obj' || type === 'objw') {
    if (others.includes('face') && x === 'face' && !y) return { ...centre(), type: 'face' };
    throw lacking(`${name}:${type}`);
  }
  if (more.length > 0) throw invalidQuery(`${name} has too many arguments.`);
  const kind = type
    ? oneOf(type, [...COMPASS, ...others.filter((other) => other !== 'face')], name)
    : before.type;
  const offset = (text: string, present: number): number =>
    text ? numberIn(text, kind === 'fp' ? 0 : -MAX_LENGTH, kind === 'fp' ? 1 : MAX_LENGTH, name) : present;
  return { type: kind, x: offset(x, before.x), y: offset(y, before.y) };
}

const BY_CONTENT = ['sm', 'fp', 'face'] as const;

const extension =
  (key: 'extend' | 'extendRatio'): Read =>
  (draft, [on, ...gravity], name) => {
    const before: Extension = draft[key];
    draft[key] = {
      on: on ? isTrue(on) : before.on,
      gravity: gravityOf(before.gravity, gravity, ['fp'], name),
    };
  };

const filter =
  (key: keyof Draft['filters'], moves: (args: readonly string[], name: string) => string[]): Read =>
  (draft, args, name) =>
    void (draft.filters[key] = moves(args, name));

const strength =
  (operation: string, most: number) =>
  ([text]: readonly string[], name: string): string[] =>
    numberIn(text, 0, most, name) > (operation === 'pixelate' ? 1 : 0)
      ? [call(operation, [Number(text)])]
      : [];

const encoder =
  (format: string, options: (args: readonly string[], name: string) => Draft['encoder'][string]): Read =>
  (draft, args, name) =>
    void (draft.encoder[format] = { ...draft.encoder[format], ...options(args, name) });

const type = sets('type', (text, name) => oneOf(text, ['fit', 'fill', 'fill-down', 'force', 'auto'], name));
const [width, height, enlarge] = [sets('width', length), sets('height', length), sets('enlarge', isTrue)];
const brightness = filter('brightness', ([text], name) => addLevel(wholeIn(text, -255, 255, name) / 255));
const [contrast, saturation] = (['contrast', 'saturation'] as const).map((key) =>
  filter(key, ([text], name) => byFactor(key, numberIn(text, 0, 100, name))),
);

const GEOMETRY: Option<Read>[] = [
  { names: 'resize rs', read: spreads(type, width, height, enlarge, extension('extend')) },
  { names: 'size s', read: spreads(width, height, enlarge, extension('extend')) },
  { names: 'resizing_type rt', read: type },
  { names: 'width w', read: width },
  { names: 'height h', read: height },
  { names: 'min-width mw', read: sets('minWidth', length) },
  { names: 'min-height mh', read: sets('minHeight', length) },
  { names: 'enlarge el', read: enlarge },
  { names: 'extend ex', read: extension('extend') },
  { names: 'extend_aspect_ratio extend_ar exar', read: extension('extendRatio') },
  {
    names: 'zoom z',
    read: (draft, [x, y], name) =>
      void (draft.zoom = [numberIn(x, 1e-6, 1e4, name), numberIn(y || x, 1e-6, 1e4, name)]),
  },
  { names: 'dpr', read: sets('dpr', (text, name) => numberIn(text, 1e-6, 1e4, name)) },
  {
    names: 'gravity g',
    differs: '`sm` and `obj:face` are ours; there are no other objects.',
    read: (draft, args, name) => void (draft.gravity = gravityOf(draft.gravity, args, BY_CONTENT, name)),
  },
  {
    names: 'crop c',
    read(draft, [across, down, ...gravity], name) {
      const before = draft.crop;
      const side = (text: string, present = 0): number =>
        text ? numberIn(text, 0, MAX_LENGTH, name) : present;
      draft.crop = {
        width: side(across, before?.width),
        height: side(down, before?.height),
        gravity: gravity.some(Boolean)
          ? gravityOf(before?.gravity ?? centre(), gravity, BY_CONTENT, name)
          : before?.gravity,
      };
    },
  },
  {
    names: 'trim t',
    differs: 'Specks in the margin count as content.',
    read(draft, [threshold, color, x = '', y = ''], name) {
      draft.trim = {
        threshold: numberIn(threshold, 0, 1e6, name),
        color: color ? hex(color, name) : undefined,
        equal: [isTrue(x), isTrue(y)],
      };
    },
  },
  {
    names: 'padding pd',
    read(draft, args, name) {
      const side = (index: number, otherwise: number): number =>
        args[index] ? length(args[index], name) : otherwise;
      const top = side(0, draft.padding[0]);
      const right = side(1, top);
      draft.padding = [top, right, side(2, top), side(3, right)];
    },
  },
  { names: 'auto_rotate ar', read: sets('autoRotate', isTrue) },
  {
    names: 'rotate rot',
    read: sets('rotate', (text, name) => {
      const degrees = wholeIn(text, -MOST, MOST, name);
      if (degrees % 90 !== 0) throw invalidQuery(`${name} takes a multiple of 90.`);
      return ((degrees % 360) + 360) % 360;
    }),
  },
  {
    names: 'flip fl',
    read: (draft, [x, y]) =>
      void (draft.flip = [x ? isTrue(x) : draft.flip[0], y ? isTrue(y) : draft.flip[1]]),
  },
  {
    names: 'resizing_algorithm ra',
    read: sets(
      'filter',
      (text, name) => FILTERS[oneOf(text, Object.keys(FILTERS), name) as keyof typeof FILTERS],
    ),
  },
];

const EFFECTS: Option<Read>[] = [
  {
    names: 'background bg',
    read(draft, args, name) {
      draft.background =
        args.length === 3
          ? hexOf(args.map((text) => wholeIn(text, 0, 255, name)))
          : args[0]
            ? hex(args.join(':'), name)
            : undefined;
    },
  },
  {
    names: 'background_alpha bga',
    read: sets('backgroundAlpha', (text, name) => numberIn(text, 0, 1, name)),
    differs: 'It holds for the margins alone.',
  },
  { names: 'blur bl', read: filter('blur', strength('blur', 1000)) },
  {
    names: 'sharpen sh',
    read: filter('sharpen', strength('sharpen', 100)),
    differs: 'An unsharp mask of that sigma.',
  },
  { names: 'pixelate pix', read: filter('pixelate', strength('pixelate', 10_000)) },
  { names: 'brightness br', read: brightness, differs: 'The formula is ours.' },
  { names: 'contrast co', read: contrast, differs: 'The formula is ours.' },
  { names: 'saturation sa', read: saturation, differs: 'The formula is ours.' },
  { names: 'adjust a', read: spreads(brightness, contrast, saturation), differs: 'The formulas are ours.' },
  {
    names: 'monochrome mc',
    differs: 'Any intensity above 0 is full.',
    read: filter('monochrome', ([intensity, color], name) =>
      numberIn(intensity, 0, 1, name) > 0 ? [color ? call('tint', [hex(color, name)]) : call('gray')] : [],
    ),
  },
  {
    names: 'colorize col',
    differs: 'Alpha is always kept.',
    read: filter('colorize', ([opacity, color], name) =>
      mixTowards(color ? hex(color, name) : '000000', Array<number>(3).fill(numberIn(opacity, 0, 1, name))),
    ),
  },
  {
    names: 'blur_detections bd',
    differs: 'Faces only, at our own strength.',
    read: filter('faces', ([sigma, ...classes], name) => {
      if (classes.some((kind) => kind !== 'face')) throw lacking(`${name}:${classes.join(':')}`);
      return numberIn(sigma, 0, 1000, name) > 0 ? [call('redact', ['faces'], { mode: 'blur' })] : [];
    }),
  },
  {
    names: 'watermark wm',
    read(draft, [opacity, position = '', x = '', y = '', scale], name) {
      if (position === 'ch') throw lacking(`${name}:ch`);
      const before = draft.watermark;
      draft.watermark = {
        opacity: numberIn(opacity, 0, 1, name),
        gravity: gravityOf(before?.gravity ?? centre(), [position, x, y], ['re'], name),
        scale: scale ? numberIn(scale, 0, 10, name) : (before?.scale ?? 0),
      };
    },
  },
  { names: 'watermark_url wmu', read: sets('markUrl', (text, name) => fromBase64(text, name).toString()) },
  {
    names: 'watermark_text wmt',
    differs: 'Markup is left out.',
    read: sets('markText', (text, name) =>
      fromBase64(text, name)
        .toString()
        .replaceAll(/<[^<>]*>/g, ''),
    ),
  },
];

const OUTPUT: Option<Read>[] = [
  { names: 'strip_metadata sm', read: sets('stripMetadata', isTrue) },
  { names: 'keep_copyright kcr', read: sets('keepCopyright', isTrue) },
  {
    names: 'strip_color_profile scp',
    read: () => undefined,
    differs: 'A profile stays only with all other metadata. The colours look the same.',
  },
  {
    names: 'preserve_hdr ph',
    read: sets('preserveHdr', isTrue),
    differs: 'PNG and TIFF keep 16 bits; HDR is tone-mapped.',
  },
  { names: 'enforce_thumbnail eth', read: () => undefined, differs: 'The picture itself is always used.' },
  { names: 'quality q', read: sets('quality', (text, name) => wholeIn(text, 0, 100, name)) },
  {
    names: 'format_quality fq',
    read(draft, args, name) {
      for (let at = 0; at < args.length; at += 2)
        draft.formatQuality[formatIn(args[at], name)] = wholeIn(args[at + 1] ?? '', 0, 100, name);
    },
  },
  { names: 'max_bytes mb', read: sets('maxBytes', (text, name) => wholeIn(text, 0, MOST, name)) },
  { names: 'format f ext', differs: 'There is no `heic` or `best`.', read: sets('format', formatIn) },
  {
    names: 'skip_processing skp',
    read: (draft, args, name) => void draft.skipFormats.push(...args.map((text) => formatIn(text, name))),
    differs: 'Needs `SCANLINE_ALLOW_RAW`.',
  },
  {
    names: 'raw',
    read: sets('raw', isTrue),
    differs: 'Needs `SCANLINE_ALLOW_RAW`, and the original must be an image.',
  },
  { names: 'page pg', read: sets('page', (text, name) => wholeIn(text, 0, 1e6, name)) },
  { names: 'disable_animation da', read: (draft, [text]) => void (isTrue(text) && (draft.maxFrames = 1)) },
  {
    names: 'dpi',
    read: encoder('all', ([text], name) => ({ dpi: numberIn(text, 0, 100_000, name) || undefined })),
  },
  {
    names: 'jpeg_options jpgo',
    differs: 'Only `progressive` and `no_subsample`.',
    read: encoder('jpeg', ([progressive, full]) => ({
      ...(progressive && { progressive: isTrue(progressive) }),
      ...(full && { subsampling: isTrue(full) ? 444 : 420 }),
    })),
  },
  {
    names: 'png_options pngo',
    differs: 'Never interlaced.',
    read: encoder('png', ([, quantize, colors], name) =>
      quantize ? { colors: isTrue(quantize) ? wholeIn(colors || '256', 2, 256, name) : undefined } : {},
    ),
  },
  {
    names: 'webp_options webpo',
    differs: 'Only `compression`; `near_lossless` is lossless.',
    read: encoder('webp', ([compression]) => ({ lossless: compression.endsWith('lossless') || undefined })),
  },
  {
    names: 'avif_options avifo',
    read: encoder('avif', ([subsample]) => ({ subsampling: subsample === 'off' ? 444 : undefined })),
  },
  { names: 'cachebuster cb', read: sets('buster', String) },
  { names: 'expires exp', read: sets('expires', (text, name) => wholeIn(text, 0, MOST, name) || undefined) },
  {
    names: 'filename fn',
    read: (draft, [text, encoded = ''], name) =>
      void (draft.fileName = isTrue(encoded) ? fromBase64(text, name).toString() : percentDecoded(text)),
  },
  { names: 'return_attachment att', read: sets('attachment', isTrue) },
];

/** These loosen limits, so the settings must allow them. */
export const SECURITY: Option<Read>[] = [
  {
    names: 'max_src_resolution msr',
    read: sets('maxMegapixels', (text, name) => numberIn(text, 0, 1e6, name)),
  },
  { names: 'max_src_file_size msfs', read: () => undefined, differs: '`SCANLINE_MAX_BYTES` holds instead.' },
  { names: 'max_animation_frames maf', read: sets('maxFrames', (text, name) => wholeIn(text, 1, 1e6, name)) },
  {
    names: 'max_animation_frame_resolution mafr',
    read: sets('maxFrameMegapixels', (text, name) => numberIn(text, 0, 1e6, name)),
  },
  { names: 'max_result_dimension mrd', read: sets('maxResultSide', length) },
];

export const OPTIONS = new OptionTable<Read>([
  ...GEOMETRY,
  ...EFFECTS,
  ...OUTPUT,
  // The parser expands it.
  { names: 'preset pr', read: () => undefined },
  ...SECURITY,
  ...missing<Read>(
    'objects_position obj_pos op',
    'crop_aspect_ratio crop_ar car',
    'duotone dt',
    'unsharp_masking ush',
    'draw_detections dd',
    'gradient gr',
  ),
  ...missing<Read>(
    'watermark_size wms',
    'watermark_rotate wm_rot wmr',
    'watermark_shadow wmsh',
    'style st',
    'color_profile cp',
    'autoquality aq',
    'pages pgs',
  ),
  ...missing<Read>(
    'video_thumbnail_second vts',
    'video_thumbnail_keyframes vtk',
    'video_thumbnail_tile vtt',
    'video_thumbnail_animation vta',
  ),
  ...missing<Read>('fallback_image_url fiu', 'hashsum hs', 'ba', 'pbl', 'bc', 'ct'),
]);
