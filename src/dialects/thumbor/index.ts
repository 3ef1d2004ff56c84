import { createHmac } from 'node:crypto';
import { booleanArgument, integerArgument } from '../../operations/arguments.js';
import { isSameSignature } from '../../query/signature.js';
import { badSignature, type Dialect, type Failure, type Translator } from '../dialect.js';
import { listOf, percentDecoded } from '../shared/texts.js';
import type { Variables } from '../variables.js';
import { THUMBOR_FILTERS } from './filters.js';
import { readParts } from './grammar.js';
import { hostPattern } from './host-pattern.js';
import type { Plan } from './plan.js';
import { resolve } from './resolve.js';
import { padded, signingOf, translationOf, type Setup } from './translation.js';

/** A list as Python writes it, or plainly with commas. A plain one may begin with a pattern's bracket. */
const itemsOf = (text = ''): string[] =>
  /^\s*[[(]\s*(?:[ru]?['"]|[\])])/.test(text)
    ? [...text.matchAll(/'.*?'|".*?"/g)].map(([item]) => item.slice(1, -1).replaceAll('\\\\', '\\'))
    : listOf(text);

function setupFrom(variables: Variables): Setup {
  const text = (name: string): string | undefined => variables.text(`THUMBOR_${name}`);
  const flag = (name: string, otherwise = false): boolean =>
    variables.read(`THUMBOR_${name}`, booleanArgument()) ?? otherwise;
  const whole = (name: string, least = 0, most = 2 ** 40): number | undefined =>
    variables.read(`THUMBOR_${name}`, integerArgument(least, most));
  const [detectors, loader, root] = [
    itemsOf(text('DETECTORS')),
    text('LOADER'),
    text('FILE_LOADER_ROOT_PATH'),
  ];
  const automatic = ['webp', 'avif'].filter((name) => flag(`AUTO_${name.toUpperCase()}`));
  const preferred = itemsOf(text('AUTO_IMAGE_FORMAT_PREFERENCE')).filter(
    (name) => name === 'webp' || name === 'avif',
  );
  const maxAge = whole('MAX_AGE') ?? 86_400;
  return {
    flavour: 'thumbor',
    filters: THUMBOR_FILTERS,
    query: {
      orient: flag('RESPECT_ORIENTATION'),
      progressive: flag('PROGRESSIVE_JPEG', true),
      metadata: flag('PRESERVE_EXIF_INFO') ? 'keep' : 'strip',
    },
    qualities: {
      all: whole('QUALITY', 1, 100) ?? 80,
      webp: whole('WEBP_QUALITY', 1, 100),
      avif: whole('AVIF_QUALITY', 1, 100),
    },
    negotiates: preferred.length > 0 ? preferred : automatic,
    pngAsJpeg: flag('AUTO_PNG_TO_JPG'),
    maxSize: { width: whole('MAX_WIDTH') ?? 0, height: whole('MAX_HEIGHT') ?? 0 },
    maxPixels: whole('MAX_PIXELS', 1) ?? 75e6,
    detector:
      detectors.length === 0 ? undefined : detectors.some((name) => name.includes('face')) ? 'face' : 'smart',
    folder: loader === undefined || loader.includes('file') ? root : undefined,
    urlStart: loader?.includes('https') ? 'https://' : 'http://',
    decode: percentDecoded,
    cacheControl: (seconds = maxAge) => `max-age=${seconds},public`,
  };
}

/** A plain name means itself. Anything else is a regular expression, and so a wildcard. */
function reachOf(patterns: readonly string[]): Translator['reach'] {
  if (patterns.length === 0) return undefined;
  const expressions = patterns.filter((pattern) => !/^[\w.-]+$/.test(pattern)).map(hostPattern);
  return ({ hostname }) =>
    patterns.includes(hostname)
      ? 'any'
      : expressions.some((matches) => matches(hostname))
        ? 'public'
        : undefined;
}

function statusOf({ code, status, reason, originStatus = 0 }: Failure): number {
  if (reason === 'source-timeout') return 504;
  if (originStatus >= 400) return 404;
  return ['forbidden', 'too_large', 'unsupported_format', 'corrupt_image', 'cannot_apply'].includes(code)
    ? 400
    : status;
}

export const thumbor: Dialect<Plan> = {
  coverage: () => [
    { names: ['crop', 'fit-in', 'size', 'flips', 'alignment'], support: 'same' },
    {
      names: ['trim'],
      support: 'similar',
      differs: 'The tolerance is for each channel, and a manual crop comes first.',
    },
    {
      names: ['smart'],
      support: 'similar',
      differs: 'Our faces or saliency, if `THUMBOR_DETECTORS` is set.',
    },
    {
      names: ['meta'],
      support: 'similar',
      differs: 'Sizes leave out a trim, and there are no focal points.',
    },
    { names: ['debug'], support: 'missing' },
    ...THUMBOR_FILTERS.coverage,
  ],
  resolve,
  open(variables) {
    const setup = setupFrom(variables);
    const key = variables.text('THUMBOR_SECURITY_KEY');
    const allowsUnsafe = variables.read('THUMBOR_ALLOW_UNSAFE_URL', booleanArgument()) ?? false;
    function checkSignature(signature: string, path: string): void {
      if (signature === 'unsafe' && allowsUnsafe) return;
      if (signature === 'unsafe') throw badSignature('An unsafe URL needs THUMBOR_ALLOW_UNSAFE_URL=true.');
      const right = key && padded(createHmac('sha1', key).update(path).digest());
      if (!right || !isSameSignature(signature.replace(/%3D$/i, '='), right)) throw badSignature();
    }
    return {
      signing: signingOf(key, allowsUnsafe),
      reach: reachOf(itemsOf(variables.text('THUMBOR_ALLOWED_SOURCES'))),
      translate({ path }, _headers, unchecked) {
        if (/^\/healthcheck\/?$/.test(path)) return { type: 'text/plain', body: 'WORKING' };
        const [, signature = '', rest = ''] = /^\/([^/]*)\/(.*)$/s.exec(path) ?? [];
        if (!unchecked) checkSignature(signature, rest);
        // Clients and proxies escape the marks of the grammar too.
        return translationOf(
          readParts(rest.replaceAll(/%(3A|28|29|2C)/gi, decodeURIComponent), 'thumbor'),
          setup,
        );
      },
      refuse: (failure) => ({ status: statusOf(failure) }),
    };
  },
};
