import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { z } from 'zod';
import { DEFAULT_LIMITS, settingName, type Limits } from '../image/limits.js';
import {
  booleanArgument,
  choiceArgument,
  integerArgument,
  textArgument,
  type Argument,
} from '../operations/arguments.js';
import { suggestion } from '../query/suggest.js';

const MAX_TIMER_MS = 2 ** 31 - 1;
const QUEUE_PER_WORKER = 64;
const SIZE = /^(\d+) *(?:([kmgt])(i?)b?|b)?$/i;

/** A number of bytes, plain or with a unit such as MB or MiB. */
function sizeArgument(): Argument<number> {
  return textArgument('a number of bytes, such as 500000, 20MB or 1GiB', (text) => {
    const [, digits, prefix, binary] = SIZE.exec(text) ?? [];
    const bytes =
      Number(digits) * (prefix ? (binary ? 1024 : 1000) ** ('kmgt'.indexOf(prefix.toLowerCase()) + 1) : 1);
    return bytes > 0 && Number.isSafeInteger(bytes) ? bytes : undefined;
  });
}

const count = (): Argument<number> => integerArgument(1, Number.MAX_SAFE_INTEGER);
const milliseconds = (): Argument<number> => integerArgument(1, MAX_TIMER_MS);
const split = (text: string): string[] =>
  text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
const list = (): z.ZodDefault<Argument<readonly string[]>> =>
  textArgument<readonly string[]>('a list', (text) =>
    split(text).length > 0 ? split(text) : undefined,
  ).default([]);
const hasScheme = (url: string, schemes: readonly string[]): boolean =>
  URL.canParse(url) && schemes.includes(new URL(url).protocol);

function readSources(text: string): Record<string, string> | undefined {
  const pairs = split(text).map((item) => /^([\w-]+) *= *(.+)$/.exec(item)?.slice(1) ?? ['', '']);
  const valid =
    pairs.every(([, url]) => hasScheme(url, ['file:', 'http:', 'https:', 's3:'])) &&
    new Set(pairs.map(([name]) => name)).size === pairs.length;
  return valid ? (Object.fromEntries(pairs) as Record<string, string>) : undefined;
}

function readPresets(text: string): Record<string, string> | undefined {
  try {
    return z.record(z.string(), z.string()).parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

const LIMITS = Object.fromEntries(
  Object.entries<number>({ ...DEFAULT_LIMITS }).map(([key, value]) => [
    key,
    (/Bytes|Memory/.test(key) ? sizeArgument() : count()).default(value),
  ]),
) as Record<keyof Limits, z.ZodDefault<Argument<number>>>;

/** `maxQueue` is set by `SCANLINE_MAX_QUEUE`. docs/settings.md says what each is for. */
const SETTINGS = {
  host: z.string().default('127.0.0.1'),
  port: integerArgument(0, 65_535).default(8080),
  workers: integerArgument(1, 1024).default(usableCpus),
  logLevel: choiceArgument(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']).default('info'),
  ...LIMITS,
  maxCarveBytes: sizeArgument().default(64 * 2 ** 30),
  maxMemory: sizeArgument().default(() =>
    Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2),
  ),
  maxQueue: integerArgument(0, Number.MAX_SAFE_INTEGER).optional(),
  maxParts: count().default(1024),
  maxSpoolBytes: sizeArgument().default(16 * 2 ** 30),
  deadlineMs: milliseconds().default(30_000),
  idleMs: milliseconds().default(30_000),
  discardMs: milliseconds().default(10_000),
  shutdownDelayMs: integerArgument(0, MAX_TIMER_MS).default(0),
  shutdownMs: milliseconds().default(25_000),
  sources: textArgument(
    'name=URL pairs with commas between them, each name once and each URL file, http, https or s3',
    readSources,
  ).default({}),
  sourceTtl: integerArgument(0, Number.MAX_SAFE_INTEGER).default(60),
  sourceTimeoutMs: milliseconds().default(10_000),
  cache: textArgument('memory, off, file:///dir or redis://host', (text) =>
    text === 'memory' || text === 'off' || hasScheme(text, ['file:', 'redis:', 'rediss:']) ? text : undefined,
  ).default('memory'),
  cacheBytes: sizeArgument().default(128 * 2 ** 20),
  cacheControl: z
    .string()
    .regex(/^[ -~]+$/, 'expected the value of a Cache-Control header')
    .default('public, max-age=86400'),
  apiKeys: list(),
  signingKeys: list(),
  presets: textArgument(
    'a JSON object from names to queries, such as {"thumb":"w=200"}',
    readPresets,
  ).default({}),
  presetsOnly: booleanArgument().default(false),
  plugins: list(),
  corsOrigins: list(),
  ffmpeg: z.string().default('ffmpeg'),
  fonts: list(),
  playground: booleanArgument().default(true),
};

export type Config = Readonly<z.output<z.ZodObject<typeof SETTINGS>> & { maxQueue: number }>;

export const SETTING_NAMES = Object.keys(SETTINGS).map(settingName);

/** Their values may hold secrets, so no error repeats them. */
const SECRET = ['sources', 'cache', 'apiKeys', 'signingKeys'];

/** Node 20 does not see a container's CPU quota. */
function usableCpus(): number {
  try {
    const [quota, period] = readFileSync('/sys/fs/cgroup/cpu.max', 'utf8').split(' ').map(Number);
    return Math.min(availableParallelism(), Math.ceil(quota / period) || Infinity);
  } catch {
    return availableParallelism();
  }
}

type Environment = Readonly<Record<string, string | undefined>>;

/** Reads the environment's settings. An empty one is unset, and a bad one throws a one-line error. */
export function loadConfig(environment: Environment = process.env, overrides: Partial<Config> = {}): Config {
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
  return Object.freeze({ ...settings, maxQueue: settings.maxQueue ?? QUEUE_PER_WORKER * settings.workers });
}

/** A warning for each variable that looks like a mistyped setting. */
export function unknownSettings(environment: Environment): string[] {
  return Object.keys(environment)
    .filter((name) => /^SCANLINE_(?!SERVICE_|PORT_)/.test(name) && !SETTING_NAMES.includes(name))
    .map((name) => `${name} is not a setting, and is ignored.${suggestion(name, SETTING_NAMES)}`);
}
