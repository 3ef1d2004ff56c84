import { readFileSync } from 'node:fs';
import {
  booleanArgument,
  integerArgument,
  numberArgument,
  textArgument,
} from '../../operations/arguments.js';
import type { Reference } from '../dialect.js';
import { formatName, listOf } from '../shared/texts.js';
import type { Variables } from '../variables.js';
import { centre, type Draft } from './plan.js';

const NEGOTIABLE = ['jxl', 'avif', 'webp'];

const HEX_LIST = textArgument('hex digits, with commas between keys', (text) =>
  listOf(text).every((key) => /^([\da-f]{2})+$/i.test(key))
    ? listOf(text).map((key) => Buffer.from(key, 'hex'))
    : undefined,
);
const BOOLEAN = textArgument(
  'true or false',
  (text) => booleanArgument().safeParse({ t: '1', f: '0' }[text.toLowerCase()] ?? text).data,
);

/** `name=value` items, each cut at its first `=`. */
const pairsIn = (items: readonly string[]): [string, string][] =>
  items.map((item) => [
    item.slice(0, Math.max(item.indexOf('='), 0)).trim(),
    item.slice(item.indexOf('=') + 1).trim(),
  ]);

export interface Settings {
  readonly prefix?: string;
  readonly keys: readonly { readonly key: Buffer; readonly salt: Buffer }[];
  readonly signatureBytes: number;
  readonly trustedSignatures: readonly string[];
  readonly secret?: string;
  readonly encryptionKey?: Buffer;
  readonly allowedSources: readonly string[];
  readonly baseUrl: string;
  readonly replacements: readonly (readonly [pattern: string, replacement: string])[];
  readonly localRoot?: string;
  readonly separator: string;
  readonly urlHasFileName: boolean;
  readonly presets: ReadonlyMap<string, string>;
  readonly onlyPresets: boolean;
  readonly allowedOptions: readonly string[];
  readonly allowsSecurityOptions: boolean;
  readonly clientHints: boolean;
  readonly mark?: Reference;
  readonly fallback?: { readonly image: Reference; readonly status: number };
  readonly ttl: number;
  readonly passesCacheControl: boolean;
  readonly allowOrigin?: string;
  /** What a URL's options start from. */
  readonly defaults: Draft;
}

export function readSettings(variables: Variables): Settings {
  const text = (name: string): string | undefined => variables.text(`IMGPROXY_${name}`);
  const flag = (name: string, otherwise = false): boolean =>
    variables.read(`IMGPROXY_${name}`, BOOLEAN) ?? otherwise;
  const whole = (name: string, otherwise: number, most = 2 ** 40): number =>
    variables.read(`IMGPROXY_${name}`, integerArgument(0, most)) ?? otherwise;
  const number = (name: string, otherwise: number): number =>
    variables.read(`IMGPROXY_${name}`, numberArgument(0, 1e6)) ?? otherwise;
  const formats = (name: string, otherwise = ''): string[] => listOf(text(name) ?? otherwise).map(formatName);
  function image(name: string): Reference | undefined {
    const [base64, file, url] = ['DATA', 'PATH', 'URL'].map((kind) => text(`${name}_${kind}`));
    return base64 ? { base64 } : file ? { file } : url ? { url, trusted: true } : undefined;
  }

  const [keys = [], salts = []] = ['KEY', 'SALT'].map((name) => variables.read(`IMGPROXY_${name}`, HEX_LIST));
  if (keys.length !== salts.length)
    throw new Error('IMGPROXY_KEY and IMGPROXY_SALT must list as many as each other.');
  const presetsPath = text('PRESETS_PATH');
  const presetLines = presetsPath
    ? readFileSync(presetsPath, 'utf8')
        .split('\n')
        .filter((line) => /^\s*[^\s#]/.test(line))
    : [];
  const [fallback, fallbackStatus] = [image('FALLBACK_IMAGE'), whole('FALLBACK_IMAGE_HTTP_CODE', 200, 599)];
  const qualities = pairsIn(listOf(text('FORMAT_QUALITY'))).map(
    ([format, quality]) => [formatName(format), Number(quality) || 0] as const,
  );
  const [skipped, paletteSize] = [
    formats('SKIP_PROCESSING_FORMATS'),
    whole('PNG_QUANTIZATION_COLORS', 256, 256),
  ];
  const mark = image('WATERMARK');
  return {
    prefix: text('PATH_PREFIX'),
    keys: keys.map((key, index) => ({ key, salt: salts[index] })),
    signatureBytes: whole('SIGNATURE_SIZE', 32, 32) || 32,
    trustedSignatures: listOf(text('TRUSTED_SIGNATURES')),
    secret: text('SECRET'),
    encryptionKey: variables.read('IMGPROXY_SOURCE_URL_ENCRYPTION_KEY', HEX_LIST)?.[0],
    allowedSources: listOf(text('ALLOWED_SOURCES')),
    baseUrl: text('BASE_URL') ?? '',
    replacements: pairsIn((text('URL_REPLACEMENTS') ?? '').split(';').filter(Boolean)),
    localRoot: text('LOCAL_FILESYSTEM_ROOT'),
    separator: text('ARGUMENTS_SEPARATOR') ?? ':',
    urlHasFileName: flag('BASE64_URL_INCLUDES_FILENAME'),
    presets: new Map(pairsIn([...listOf(text('PRESETS')), ...presetLines])),
    onlyPresets: flag('ONLY_PRESETS'),
    allowedOptions: listOf(text('ALLOWED_PROCESSING_OPTIONS')),
    allowsSecurityOptions: flag('ALLOW_SECURITY_OPTIONS'),
    clientHints: flag('ENABLE_CLIENT_HINTS'),
    mark,
    // 0 stands for the error's own status.
    fallback: fallback && { image: fallback, status: fallbackStatus < 200 ? 404 : fallbackStatus },
    ttl: whole('TTL', 31_536_000),
    passesCacheControl: flag('CACHE_CONTROL_PASSTHROUGH'),
    allowOrigin: text('ALLOW_ORIGIN'),
    defaults: {
      type: 'fit',
      ...{ width: 0, height: 0, minWidth: 0, minHeight: 0, zoom: [1, 1], dpr: 1, enlarge: false },
      gravity: centre(),
      extend: { on: false, gravity: centre() },
      extendRatio: { on: false, gravity: centre() },
      ...{ padding: [0, 0, 0, 0], rotate: 0, flip: [false, false], backgroundAlpha: 1, filters: {} },
      autoRotate: flag('AUTO_ROTATE', true),
      hasMark: mark !== undefined,
      markOpacity: Math.min(number('WATERMARK_OPACITY', 1), 1),
      stripMetadata: flag('STRIP_METADATA', true),
      keepCopyright: flag('KEEP_COPYRIGHT', true),
      preserveHdr: flag('PRESERVE_HDR'),
      ...{ quality: 0, maxBytes: 0, raw: false, page: 0 },
      formatQuality: { webp: 79, avif: 63, jxl: 77, ...Object.fromEntries(qualities) },
      defaultQuality: whole('QUALITY', 80, 100) || 80,
      preferredFormats: formats('PREFERRED_FORMATS', 'jpeg,png,gif'),
      autoFormats: NEGOTIABLE.filter((name) =>
        [flag(`AUTO_${name.toUpperCase()}`), flag(`ENABLE_${name.toUpperCase()}_DETECTION`)].includes(true),
      ),
      enforcedFormats: NEGOTIABLE.filter((name) => flag(`ENFORCE_${name.toUpperCase()}`)),
      skipFormats: [...skipped],
      alwaysSkipped: skipped,
      rasterizeSvg: flag('ALWAYS_RASTERIZE_SVG'),
      encoder: {
        jpeg: { progressive: flag('JPEG_PROGRESSIVE') },
        png: { colors: flag('PNG_QUANTIZE') ? Math.max(paletteSize, 2) : undefined },
      },
      maxMegapixels: number('MAX_SRC_RESOLUTION', 50),
      maxFrames: whole('MAX_ANIMATION_FRAMES', 1, 1e6) || 1,
      maxFrameMegapixels: number('MAX_ANIMATION_FRAME_RESOLUTION', 0),
      maxResultSide: whole('MAX_RESULT_DIMENSION', 0),
      attachment: flag('RETURN_ATTACHMENT'),
    },
  };
}
