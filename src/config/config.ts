import { availableParallelism, totalmem } from 'node:os';
import { z } from 'zod';
import { DIALECTS } from '../dialects/table.js';
import { formatCalled } from '../engine/catalog.js';
import type { DefaultQualities } from '../engine/recipe.js';
import { DEFAULT_LIMITS, settingName, type Limits } from '../image/limits.js';
import {
  booleanArgument,
  choiceArgument,
  integerArgument,
  textArgument,
  type Argument,
} from '../operations/arguments.js';
import { readAllowed } from '../origin/allow-list.js';
import { POLICY_MODES } from '../origin/cache-policy.js';
import { qualityArgument } from '../query/parameters.js';
import { checkOptionNames } from '../query/option-names.js';
import { suggestion } from '../query/suggest.js';
import { cgroupLimits } from './cgroup.js';
import { checkedFfmpeg, checkFontFolders } from './paths.js';
import { count, hasScheme, json, list, milliseconds, size, split } from './values.js';

const QUEUE_PER_WORKER = 64;
const DEFAULT_FFMPEG = 'ffmpeg';

const HEADERS = z.record(z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/), z.string().regex(/^[\t -~]*$/));

function readSources(text: string): Record<string, string> | undefined {
  const pairs = split(text).map(
    (item) => /^([\w-]+) *= *([^ \n\r\u2028\u2029].*)$/.exec(item)?.slice(1) ?? ['', ''],
  );
  const valid =
    pairs.every(([, url]) => hasScheme(url, ['file:', 'http:', 'https:', 's3:'])) &&
    new Set(pairs.map(([name]) => name)).size === pairs.length;
  return valid ? (Object.fromEntries(pairs) as Record<string, string>) : undefined;
}

/** `medium,avif=high,jpeg=85`: one without a format is for all the others. */
function readQualities(text: string): DefaultQualities | undefined {
  const pairs = split(text).map((item) => {
    const [name, value] = item.includes('=') ? item.split('=') : ['all', item];
    const key = name.trim().toLowerCase();
    return [key === 'all' ? key : formatCalled(key)?.name, qualityArgument().safeParse(value).data] as const;
  });
  return pairs.flat().includes(undefined) ? undefined : (Object.fromEntries(pairs) as DefaultQualities);
}

/** `imgproxy,thumbor=/th` */
function readDialects(text: string): Record<string, string> | undefined {
  const pairs = split(text).map((item) => /^(\w+)(?: *= *(\/[\w./~-]*))?$/.exec(item)?.slice(1) ?? ['']);
  const names = new Set(pairs.map(([name]) => name));
  const valid = names.size === pairs.length && [...names].every((name) => Object.hasOwn(DIALECTS, name));
  return valid ? Object.fromEntries(pairs.map(([name, prefix = '']) => [name, prefix])) : undefined;
}

const LIMITS = Object.fromEntries(
  Object.entries<number>({ ...DEFAULT_LIMITS }).map(([key, value]) => [
    key,
    (/Bytes|Memory/.test(key) ? size() : count()).default(value),
  ]),
) as Record<keyof Limits, z.ZodDefault<Argument<number>>>;

/** `maxQueue` is set by `SCANLINE_MAX_QUEUE`. docs/settings.md says what each is for. */
const SETTINGS = {
  host: z.string().default('127.0.0.1'),
  port: integerArgument(0, 65_535).default(8080),
  workers: integerArgument(1, 1024).default(() =>
    Math.min(availableParallelism(), Math.ceil(cgroupLimits().cpus)),
  ),
  logLevel: choiceArgument(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']).default('info'),
  ...LIMITS,
  maxCarveBytes: size().default(64 * 2 ** 30),
  maxMemory: size().default(() => Math.floor(Math.min(totalmem(), cgroupLimits().memoryBytes) / 2)),
  maxQueue: count(0).optional(),
  maxParts: count().default(1024),
  maxSpoolBytes: size().default(16 * 2 ** 30),
  deadlineMs: milliseconds().default(30_000),
  idleMs: milliseconds().default(30_000),
  minUploadRate: size(0).default(1000),
  keepAliveMs: milliseconds().default(72_000),
  discardMs: milliseconds().default(10_000),
  shutdownDelayMs: milliseconds(0).default(0),
  shutdownMs: milliseconds().default(25_000),
  sources: textArgument(
    'name=URL pairs with commas between them, each name once and each URL file, http, https or s3. For the folder /srv/photos, write photos=file:///srv/photos',
    readSources,
  ).default({}),
  sourceHeaders: json(
    'a JSON object from sources to their headers, such as {"web":{"Authorization":"Bearer KEY"}}',
    z.record(z.string(), HEADERS),
  ).default({}),
  defaultSource: z.string().optional(),
  allowedUrls: textArgument<readonly string[]>(
    'URL prefixes, *.host or *, with commas between them',
    (text) => (split(text).every(readAllowed) ? split(text) : undefined),
  ).default([]),
  fallback: z.string().optional(),
  allowRaw: booleanArgument().default(false),
  clientHints: booleanArgument().default(false),
  dialects: textArgument(
    `some of ${Object.keys(DIALECTS).join(', ')}, each once and perhaps with a prefix, as in thumbor=/th`,
    readDialects,
  ).default({}),
  unsignedDialects: list(),
  openRoutes: booleanArgument().default(false),
  sourceTtl: count(0).default(60),
  sourceStaleTtl: count(0).default(3600),
  sourceCacheControl: choiceArgument(POLICY_MODES, { honor: 'honour' }).default('honour'),
  sourceCacheBytes: size(0).default(64 * 2 ** 20),
  s3Credentials: choiceArgument(['environment', 'chain']).default('environment'),
  s3Addressing: choiceArgument(['auto', 'path', 'virtual']).default('auto'),
  sourceTimeoutMs: milliseconds().default(10_000),
  cache: textArgument('memory, off, file:///dir, redis://host or s3://bucket/prefix', (text) =>
    text === 'memory' || text === 'off' || hasScheme(text, ['file:', 'redis:', 'rediss:', 's3:'])
      ? text
      : undefined,
  ).default('memory'),
  cacheBytes: size().default(128 * 2 ** 20),
  cacheControl: z
    .string()
    .regex(/^[ -~]+$/, 'expected the value of a Cache-Control header')
    .default('public, max-age=86400'),
  quality: textArgument('qualities such as high,avif=medium,jpeg=85', readQualities).default({}),
  inputFormats: list(),
  apiKeys: list(),
  signingKeys: list(),
  presets: json(
    'a JSON object from names to queries, such as {"thumb":"w=200"}',
    z.record(z.string(), z.string()),
  ).default({}),
  presetsOnly: booleanArgument().default(false),
  plugins: list(),
  corsOrigins: list(),
  ffmpeg: z.string().default(DEFAULT_FFMPEG),
  fonts: list(),
  playground: booleanArgument().default(true),
};

export type Config = Readonly<z.output<z.ZodObject<typeof SETTINGS>> & { maxQueue: number }>;

export const SETTING_NAMES = Object.keys(SETTINGS).map(settingName);

/** Their values may hold secrets, so no error repeats them. */
const SECRET = ['sources', 'sourceHeaders', 'cache', 'apiKeys', 'signingKeys'];

type Environment = Readonly<Record<string, string | undefined>>;

/** Reads the environment's settings. An empty one is unset, and a bad one throws a one-line error. */
export function loadConfig(environment: Environment = process.env, overrides: Partial<Config> = {}): Config {
  checkOptionNames(overrides, Object.keys(SETTINGS));
  const entries = Object.entries(SETTINGS).map(([key, schema]: [string, z.ZodType]) => {
    const own = environment[settingName(key)];
    // Kubernetes sets SCANLINE_PORT=tcp://... in every pod once there is a Service called scanline.
    const name = key === 'port' && (!own || own.startsWith('tcp://')) ? 'PORT' : settingName(key);
    const text = environment[name] || undefined;
    const result = schema.safeParse(text);
    if (result.success) return [key, result.data];
    throw new Error(
      `${name}${SECRET.includes(key) ? '' : `=${JSON.stringify(text)}`} is not allowed: ${result.error.issues[0].message}.`,
    );
  });
  const given = Object.entries<unknown>(overrides).filter(([, value]) => value !== undefined);
  const settings = Object.fromEntries([...entries, ...given]) as z.output<z.ZodObject<typeof SETTINGS>>;
  checkFontFolders(settings.fonts);
  // The default may be missing: only MP4 needs it.
  const ffmpeg =
    settings.ffmpeg === DEFAULT_FFMPEG ? DEFAULT_FFMPEG : checkedFfmpeg(settings.ffmpeg, process.env.PATH);
  return Object.freeze({
    ...settings,
    ffmpeg,
    maxQueue: settings.maxQueue ?? QUEUE_PER_WORKER * settings.workers,
  });
}

/** A warning for each variable that looks like a mistyped setting. */
export function unknownSettings(environment: Environment): string[] {
  return Object.keys(environment)
    .filter(
      (name) =>
        /^SCANLINE_(?!SERVICE_|PORT_)/.test(name) && ![...SETTING_NAMES, 'SCANLINE_NEXTJS'].includes(name),
    )
    .map((name) => `${name} is not a setting, and is ignored.${suggestion(name, SETTING_NAMES)}`);
}
