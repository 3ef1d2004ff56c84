import { loadConfig } from '../config/config.js';
import type { OriginalFacts, Reference, Translation } from '../dialects/dialect.js';
import { mountDialects, mountFor, withoutPrefix, type Mount } from '../dialects/mount.js';
import { recipeOf } from '../dialects/outcome.js';
import { uprightSize } from '../dialects/shared/moves.js';
import { formatName } from '../dialects/shared/texts.js';
import { DIALECTS } from '../dialects/table.js';
import { formatCalled } from '../engine/catalog.js';
import { foreseenResult, planPass } from '../engine/planning/pass.js';
import { quote } from '../image/errors.js';
import type { Limits } from '../image/limits.js';
import { TRANSPARENT, type Picture } from '../image/picture.js';
import { parseQuery } from '../query/parse.js';
import { parseTarget, type Target } from '../query/target.js';
import { queryString } from '../query/url.js';
import { asUsage, ExitCode, parseFlags, UsageError } from './command.js';

const ASSUMED_SIZE = '3000x2000';

/** By what sets each apart. imgix takes any path, so it comes last. */
const LOOKS: readonly (readonly [name: string, pattern: RegExp, unless?: RegExp])[] = [
  ['nextjs', /^\/_next\/image/],
  ['cloudflare', /^\/cdn-cgi\/image\//],
  ['imgproxy', /^\/insecure\//],
  ['imgproxy', /^\/[^/]+\/([a-z_-]+:[^/]*|plain|enc)\//, /^\/[^/]+\/(filters|trim)/],
  ['thumbor', /^\/(unsafe|[\w-]{27}(=|%3D))\//],
  ['imagor', /^\/[\w=-]{28,}\//],
  ['imgix', /^\//],
];

const describe = (image: Reference): string =>
  'url' in image ? image.url : 'path' in image ? image.path : 'from the settings';

function factsFor(size: string, original: Reference): OriginalFacts {
  const [width, height] = /^(\d+)x(\d+)$/.exec(size)?.slice(1).map(Number) ?? [];
  if (!width || !height)
    throw new UsageError(`--size takes a size such as ${ASSUMED_SIZE}, not ${quote(size)}.`);
  const format =
    formatCalled(formatName(/\.(\w+)(\?|$)/.exec(describe(original))?.[1] ?? ''))?.name ?? 'jpeg';
  return { format, width, height, orientation: 1, alpha: false, animated: false, vector: format === 'svg' };
}

async function linesFor(
  name: string,
  translation: Translation<unknown>,
  size: string,
  limits: Limits,
): Promise<string[][]> {
  const { original, inputs = {}, plan } = translation;
  const facts = factsFor(size, original);
  const lines = [
    ['dialect', name],
    ['original', `${describe(original)}, taken for a ${size} ${facts.format}`],
    ...Object.entries(inputs).map(([input, image]) => [input, describe(image)]),
  ];
  const outcome = (await DIALECTS[name].load()).resolve(plan, facts, []);
  if (!('query' in outcome))
    return [...lines, 'json' in outcome ? ['answer', JSON.stringify(outcome.json)] : ['query', 'raw=true']];
  const operations: (readonly string[])[] = [];
  const recipe = recipeOf(
    outcome,
    Object.keys(inputs),
    limits,
    (index, texts) => (operations[index] = texts),
  );
  const picture: Picture = { ...uprightSize(facts), channels: 3, depth: 8 };
  const unread = { picture, render: () => Promise.reject(new Error('Planning reads no pixel.')) };
  const context = { background: TRANSPARENT, vector: facts.vector, image: () => unread };
  const { width, height } = foreseenResult(planPass(picture, [], recipe.operations, context), context);
  const { canonical } = parseQuery(
    queryString({ ...outcome.query, ops: operations.flat().join() || undefined }),
  ).recipe;
  const negotiated = translation.negotiates?.length
    ? [['accept', `may choose ${translation.negotiates.join(' or ')}`]]
    : [];
  return [...lines, ['query', canonical], ['result', `${width}x${height}`], ...negotiated];
}

/** Prints what a URL of any dialect does, as our own query. No signature is checked and nothing is fetched. */
export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, { size: { type: 'string' }, dialect: { type: 'string' } });
  if (positionals.length !== 1) throw new UsageError('explain takes one URL.');
  const target: Target = parseTarget(positionals[0].split('#')[0]);
  const config = asUsage(() => loadConfig());
  if (/\/v1\/(image\/|fetch$|transform$)/.test(target.path)) {
    const pairs = target.pairs.filter(([name]) => name !== 'url');
    console.log(
      `dialect:  scanline\nquery:    ${parseQuery(pairs, { presets: config.presets }).recipe.canonical}`,
    );
    return ExitCode.ok;
  }
  async function find(dialects: Record<string, string>): Promise<Mount | undefined> {
    const { mounts } = await mountDialects(
      { ...config, dialects, signingKeys: [], presetsOnly: false },
      process.env,
    );
    return mountFor(mounts, target.path);
  }
  const guess =
    values.dialect ??
    LOOKS.find(([, pattern, unless]) => pattern.test(target.path) && !unless?.test(target.path))?.[0] ??
    '';
  if (!Object.hasOwn(DIALECTS, guess))
    throw new UsageError(`Give a URL, and with --dialect one of ${Object.keys(DIALECTS).join(', ')}.`);
  const mount =
    (values.dialect ? undefined : await find(config.dialects)) ??
    (await find({ [guess]: config.dialects[guess] ?? '' }));
  const translation = mount?.translator.translate(withoutPrefix(target, mount.prefix), {}, true);
  if (!mount || !translation || !('plan' in translation))
    throw new UsageError(`${quote(target.path)} is no image URL of ${guess}.`);
  for (const [label, text] of await linesFor(mount.name, translation, values.size ?? ASSUMED_SIZE, config))
    console.log(`${`${label}:`.padEnd(10)}${text}`);
  return ExitCode.ok;
}
