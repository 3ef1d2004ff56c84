import { invalidQuery, quote, ScanlineError, unsupported } from '../../image/errors.js';
import type { Pairs } from '../../query/target.js';
import type { Dialect, Failure, OriginalFacts, Outcome, Reference } from '../dialect.js';
import { baseName, isWebUrl, percentDecoded } from '../shared/texts.js';
import { matchesPath, reachOf, readSettings, type Settings } from './settings.js';

const MAX_URL_LENGTH = 3072;
const SENT_UNCHANGED = ['ico', 'bmp', 'jxl', 'heic', 'heif'];
const TRANSFORMED = ['jpeg', 'png', 'gif', 'webp', 'avif', 'tiff'];
/** Not every browser shows these, so one that has not asked for a format gets JPEG. */
const NOT_KEPT = ['webp', 'avif', 'tiff'];
const IMMUTABLE = /^\/_next\/static\/(immutable\/)?media\//;

interface Plan {
  readonly width: number;
  readonly quality: number;
  readonly allowsSvg: boolean;
}

function only(name: string, pairs: Pairs): string {
  const values = pairs.filter(([key]) => key === name).map(([, value]) => value);
  if (values.length === 1 && values[0] !== '') return values[0];
  throw invalidQuery(`The parameter ${name} must be given, and only once.`);
}

function listed(name: string, pairs: Pairs, allowed: readonly number[]): number {
  const text = only(name, pairs);
  if (/^\d+$/.test(text) && allowed.includes(Number(text))) return Number(text);
  throw invalidQuery(`${name}=${quote(text)} is not one of ${allowed.join(', ')} (SCANLINE_NEXTJS).`);
}

function referenceTo(location: string, { localPatterns }: Settings): Reference {
  if (location.length > MAX_URL_LENGTH) throw invalidQuery(`url has more than ${MAX_URL_LENGTH} characters.`);
  if (isWebUrl(location)) return { url: location };
  if (!/^\/(?![/\\])/.test(location) || !URL.canParse(location, 'http://site'))
    throw invalidQuery('url is neither a path nor an http or https URL.');
  const url = new URL(location, 'http://site');
  const path = percentDecoded(url.pathname);
  if (/\/_next\/image(\/|$)/.test(path)) throw invalidQuery('url cannot lead to the optimiser itself.');
  if (!localPatterns.some((pattern) => matchesPath(pattern, url)))
    throw invalidQuery('url matches none of localPatterns (SCANLINE_NEXTJS).');
  return { path: path.slice(1), search: url.search };
}

function resolve(
  { width, quality, allowsSvg }: Plan,
  original: OriginalFacts,
  accepted: readonly string[],
): Outcome {
  const own = original.format;
  if (own === 'svg' ? allowsSvg : SENT_UNCHANGED.includes(own) || (original.animated && own !== 'avif'))
    return { original: 'always' };
  if (!TRANSFORMED.includes(own))
    throw unsupported(
      own === 'svg' ? 'An SVG needs dangerouslyAllowSVG (SCANLINE_NEXTJS).' : `Next.js takes no ${own}.`,
    );
  const format = accepted.at(0) ?? (NOT_KEPT.includes(own) ? 'jpeg' : own);
  const q = format === 'avif' ? Math.max(1, Math.round((quality * 5) / 8)) : quality;
  return {
    query: {
      w: width,
      format,
      q,
      progressive: format === 'jpeg' || undefined,
      colors: format === 'png' ? 256 : undefined,
    },
    moves: [],
  };
}

function statusOf({ code, status, reason, originStatus = 0 }: Failure): number {
  if (reason === 'source-timeout') return 504;
  if (reason === 'redirects') return 508;
  if (originStatus >= 400) return originStatus;
  return ['forbidden', 'unsupported_format', 'corrupt_image'].includes(code) ? 400 : status;
}

export const nextjs: Dialect<Plan> = {
  coverage: () => [
    {
      names: ['url'],
      support: 'similar',
      differs:
        'A path lies in the default source. A picture that cannot be decoded is refused, not passed on.',
    },
    { names: ['w'], support: 'same' },
    {
      names: ['q'],
      support: 'similar',
      differs: "JPEG is progressive, with the standard tables and not mozjpeg's.",
    },
    { names: ['dpl'], support: 'same' },
  ],
  resolve,
  open(variables) {
    const settings = readSettings(variables);
    const root = settings.path.replace(/\/$/, '');
    return {
      root,
      signing: 'none',
      reach: (url) => reachOf(url, settings),
      translate({ path, pairs }) {
        if (path !== root && path !== `${root}/`)
          throw new ScanlineError('not_found', `There is no route ${quote(path)}.`);
        const location = only('url', pairs);
        const isImmutable = IMMUTABLE.test(location);
        return {
          original: referenceTo(location, settings),
          plan: {
            width: listed('w', pairs, [...settings.imageSizes, ...settings.deviceSizes]),
            quality: listed('q', pairs, settings.qualities),
            allowsSvg: settings.dangerouslyAllowSVG,
          },
          negotiates: settings.formats.map((mime) => mime.replace('image/', '')),
          manner: {
            cacheControl: isImmutable
              ? 'public, max-age=315360000, immutable'
              : `public, max-age=${settings.minimumCacheTTL}, must-revalidate`,
            originLifetime: 'longer',
            disposition: { type: settings.contentDispositionType, name: baseName(location) },
            headers: { 'content-security-policy': settings.contentSecurityPolicy },
          },
        };
      },
      refuse: (failure) => ({ status: statusOf(failure) }),
    };
  },
};
