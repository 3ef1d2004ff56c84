import { z } from 'zod';
import type { Reach } from '../dialect.js';
import { matchesGlob } from '../shared/wildcards.js';
import type { Variables } from '../variables.js';

const NAME = 'SCANLINE_NEXTJS';

const optionalText = z.string().optional();
const remoteObject = z.object({
  hostname: z.string(),
  protocol: optionalText,
  port: optionalText,
  pathname: optionalText,
  search: optionalText,
});
const remoteUrl = z.url().transform((text): z.output<typeof remoteObject> => {
  const { protocol, hostname, port, pathname, search } = new URL(text);
  return { protocol, hostname, port, pathname, search };
});

/** Next's `images` object, with its defaults. */
const IMAGES = z.object({
  path: z.string().startsWith('/').default('/_next/image'),
  deviceSizes: z.array(z.int()).default([640, 750, 828, 1080, 1200, 1920, 2048, 3840]),
  imageSizes: z.array(z.int()).default([32, 48, 64, 96, 128, 256, 384]),
  qualities: z.array(z.int().min(1).max(100)).default([75]),
  formats: z.array(z.enum(['image/avif', 'image/webp'])).default(['image/webp']),
  domains: z.array(z.string()).default([]),
  remotePatterns: z.array(z.union([remoteObject, remoteUrl])).default([]),
  localPatterns: z
    .array(z.object({ pathname: optionalText, search: optionalText }))
    .default([{ pathname: '**', search: '' }]),
  minimumCacheTTL: z.int().min(0).default(14_400),
  dangerouslyAllowSVG: z.boolean().default(false),
  dangerouslyAllowLocalIP: z.boolean().default(false),
  contentDispositionType: z.enum(['attachment', 'inline']).default('attachment'),
  contentSecurityPolicy: z
    .string()
    .regex(/^[ -~]*$/)
    .default("script-src 'none'; frame-src 'none'; sandbox;"),
});

export type Settings = z.output<typeof IMAGES>;

export function readSettings(variables: Variables): Settings {
  let given: unknown;
  try {
    given = JSON.parse(variables.text(NAME) ?? '{}');
  } catch {
    throw new Error(`${NAME} is not JSON.`);
  }
  const { data, error } = IMAGES.safeParse(given);
  if (error)
    throw new Error(`${NAME}: ${error.issues[0].path.join('.')} is not allowed: ${error.issues[0].message}.`);
  for (const key of Object.keys(given as object))
    if (!Object.hasOwn(IMAGES.shape, key)) variables.ignore(`${key} of ${NAME}`);
  return data;
}

export const matchesPath = (
  { pathname = '**', search }: Settings['localPatterns'][number],
  url: URL,
): boolean => matchesGlob(pathname, url.pathname) && (search === undefined || search === url.search);

/** Even a host that is named in full is not reached at a private address, unless the settings say so. */
export function reachOf(
  url: URL,
  { domains, remotePatterns, dangerouslyAllowLocalIP }: Settings,
): Reach | undefined {
  const hosts = remotePatterns
    .filter(
      ({ protocol, port }) =>
        (protocol?.replace(/:?$/, ':') ?? url.protocol) === url.protocol && (port ?? url.port) === url.port,
    )
    .filter((pattern) => matchesGlob(pattern.hostname, url.hostname) && matchesPath(pattern, url))
    .map(({ hostname }) => hostname);
  const isNamed = [...domains, ...hosts].includes(url.hostname);
  if (isNamed) return dangerouslyAllowLocalIP ? 'any' : 'named';
  return hosts.length > 0 ? 'public' : undefined;
}
