import { createHmac } from 'node:crypto';
import {
  booleanArgument,
  choiceArgument,
  integerArgument,
  textArgument,
} from '../../operations/arguments.js';
import { isSameSignature } from '../../query/signature.js';
import { decodePercent } from '../../query/target.js';
import { badSignature, type Dialect, type Failure, type Translator } from '../dialect.js';
import { listOf, percentDecoded } from '../shared/texts.js';
import { matchesGlob } from '../shared/wildcards.js';
import { readParts, type Parts } from '../thumbor/grammar.js';
import type { Plan } from '../thumbor/plan.js';
import { resolve } from '../thumbor/resolve.js';
import { padded, signingOf, translationOf, type Setup } from '../thumbor/translation.js';
import type { Variables } from '../variables.js';
import { decodeText, IMAGOR_FILTERS } from './filters.js';

const WEEK_SECONDS = 7 * 86_400;
const UNIT_SECONDS = { h: 3600, m: 60, s: 1 };

/** As Go writes one, such as `168h` or `1h30m`. */
const DURATION = textArgument('a duration such as 168h', (text) =>
  /^(\d+[hms])+$/.test(text)
    ? [...text.matchAll(/(\d+)([hms])/gy)].reduce(
        (sum, [, count, unit]) => sum + Number(count) * UNIT_SECONDS[unit as 'h'],
        0,
      )
    : undefined,
);

function setupFrom(variables: Variables, baseUrl: string | undefined): Setup {
  const ttl = variables.read('IMAGOR_CACHE_HEADER_TTL', DURATION) ?? WEEK_SECONDS;
  const baseParts = variables.text('IMAGOR_BASE_PARAMS');
  return {
    flavour: 'imagor',
    filters: IMAGOR_FILTERS,
    baseFilters:
      baseParts === undefined
        ? []
        : readParts(`${baseParts.replaceAll(/^\/|\/$/g, '')}/image`, 'imagor').filters,
    query: { metadata: 'keep' },
    qualities: { all: 80, webp: 75, avif: 50 },
    negotiates: ['avif', 'webp'].filter((name) =>
      variables.read(`IMAGOR_AUTO_${name.toUpperCase()}`, booleanArgument()),
    ),
    pngAsJpeg: false,
    maxSize: { width: 0, height: 0 },
    maxPixels: Number.MAX_SAFE_INTEGER,
    detector: 'smart',
    folder: variables.text('FILE_LOADER_BASE_DIR'),
    urlStart: baseUrl ?? `${variables.text('HTTP_LOADER_DEFAULT_SCHEME') ?? 'https'}://`,
    decode: decodeText,
    cacheControl: (seconds = ttl) =>
      seconds > 0
        ? `public, s-maxage=${seconds}, max-age=${seconds}, no-transform`
        : 'private, no-cache, no-store, must-revalidate',
  };
}

function reachOf(hosts: readonly string[], baseUrl: string | undefined): Translator['reach'] {
  if (hosts.length === 0 && baseUrl === undefined) return undefined;
  const patterns = hosts.filter((host) => host.includes('*'));
  return ({ host, href }) =>
    hosts.includes(host) || (baseUrl && href.startsWith(baseUrl))
      ? 'any'
      : patterns.some((pattern) => matchesGlob(pattern, host))
        ? 'public'
        : undefined;
}

function statusOf({ code, status, reason, originStatus = 0 }: Failure): number {
  if (reason === 'expired') return 410;
  if (reason === 'source-timeout' || code === 'deadline') return 408;
  if (originStatus >= 400) return originStatus;
  return { 413: 422, 415: 406, 422: 406, 503: 429 }[status] ?? status;
}

function paramsOf({ image, width, height, filters, fitIn, smart, meta, flip }: Parts, path: string): object {
  const named = filters.map(({ name, args }) => ({ name, args: args.join() }));
  return {
    path,
    image: decodeText(image),
    meta,
    fit_in: fitIn !== undefined,
    width,
    height,
    h_flip: flip[0],
    v_flip: flip[1],
    smart,
    filters: named,
  };
}

export const imagor: Dialect<Plan> = {
  coverage: () => [
    {
      names: ['crop', 'fit-in', 'stretch', 'size', 'flips', 'padding', 'alignment'],
      support: 'similar',
      differs: "thumbor's rounding, which may differ by a pixel.",
    },
    { names: ['trim', 'smart'], support: 'similar', differs: 'Ours.' },
    { names: ['meta', 'params'], support: 'similar', differs: 'The main fields, without EXIF.' },
    ...IMAGOR_FILTERS.coverage,
  ],
  resolve,
  open(variables) {
    const baseUrl = variables.text('HTTP_LOADER_BASE_URL')?.replace(/\/?$/, '/');
    const setup = setupFrom(variables, baseUrl);
    const secret = variables.text('IMAGOR_SECRET');
    const allowsUnsafe = variables.read('IMAGOR_UNSAFE', booleanArgument()) ?? false;
    const hash = variables.read('IMAGOR_SIGNER_TYPE', choiceArgument(['sha1', 'sha256', 'sha512'])) ?? 'sha1';
    const length = variables.read('IMAGOR_SIGNER_TRUNCATE', integerArgument(0, 1000)) || undefined;
    const hidesParams = variables.read('IMAGOR_DISABLE_PARAMS_ENDPOINT', booleanArgument()) ?? false;
    const signing = signingOf(secret, allowsUnsafe);

    /** The spelling of the path that was signed, which is the one that is then read. */
    function signedPath(signature: string, path: string): string {
      if (signature === 'unsafe' && allowsUnsafe) return path;
      const matches = (text: string): boolean =>
        secret !== undefined &&
        isSameSignature(
          signature.replaceAll(/%3D/gi, '='),
          padded(createHmac(hash, secret).update(text).digest()).slice(0, length),
        );
      if (matches(path)) return path;
      // A path that may not be signed earns no other error than that of its signature.
      const decoded = decodePercent(path) ?? path;
      if (matches(decoded)) return decoded;
      throw badSignature();
    }

    return {
      prefix: variables.text('SERVER_PATH_PREFIX'),
      signing,
      reach: reachOf(listOf(variables.text('HTTP_LOADER_ALLOWED_SOURCES')), baseUrl),
      translate({ path }, _headers, unchecked) {
        if (path === '/healthcheck') return { type: 'text/plain', body: '' };
        const [, params, signature = '', rest = ''] = /^\/(params\/)?([^/]*)\/(.*)$/s.exec(path) ?? [];
        // imagor too answers with an empty 200.
        if (params && hidesParams) return { type: 'text/plain', body: '' };
        const signed = unchecked || (params && signing !== 'required') ? rest : signedPath(signature, rest);
        const parts = readParts(
          signed.replace(/(^|\/)filters%3A[^/]*/i, (filters) => percentDecoded(filters)),
          'imagor',
        );
        return params
          ? { type: 'application/json', body: JSON.stringify(paramsOf(parts, rest)) }
          : translationOf(parts, setup);
      },
      refuse: (failure) => ({ status: statusOf(failure), fields: { message: failure.detail } }),
    };
  },
};
