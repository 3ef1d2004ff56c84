// node scripts/record-release.js [checkout]
// Records what a built release offers and stores, for test/unit/compatibility.test.ts to hold later ones to.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'yaml';

const root = resolve(process.argv[2] ?? '.');
const read = (path) => readFileSync(join(root, path), 'utf8');
const api = await import(pathToFileURL(join(root, 'dist/index.js')));
const { BUILT_IN, describeArgument, parseQuery } = await import(
  pathToFileURL(join(root, 'dist/internals.js'))
);
const document = parse(read('openapi.yaml'));

/** The values at the edges of what a schema allows. */
const edgesOf = ({ enum: choices, minimum, maximum, type }) =>
  choices ?? (type === 'boolean' ? [true, false] : [minimum, maximum].filter((value) => value !== undefined));

function isValid(query) {
  try {
    return Boolean(parseQuery(query));
  } catch {
    return false;
  }
}

const ofParameters = Object.values(document.components.parameters).flatMap(({ name, schema, example }) =>
  [...edgesOf(schema), example ?? 'a'].map((value) => `${name}=${encodeURIComponent(value)}`),
);
const ofOperations = BUILT_IN.operations.flatMap(({ name, aliases = [], args, example = '' }) => {
  const call = (list, as = name) => `ops=${as}(${encodeURIComponent(list.filter(Boolean).join())})`;
  const named = Object.entries(args).flatMap(([key, schema]) =>
    edgesOf(describeArgument(schema)).map((value) =>
      [[example, `${key}=${value}`], [`${key}=${value}`]].map((list) => call(list)).find(isValid),
    ),
  );
  return [...[name, ...aliases].map((as) => call([example], as)), ...named];
});

const picture = await (await api.transform(readFileSync('samples/sample.jpg'), 'w=16&format=png')).toBuffer();
const stored = {};
for (const format of ['jpeg', 'png', 'gif', 'ppm', 'tiff', 'webp', 'avif', 'jxl']) {
  const query = `ops=crop(1,1,9,8),resize(w=6)&format=${format}&title=${encodeURIComponent('猫 & "co"')}&comment=a%0Ab&recipe=true`;
  const file = await (await api.transform(picture, query)).toBuffer();
  stored[format] = {
    file: file.toString('base64'),
    text: (await api.probe(file, { detail: 'full' })).metadata,
  };
}

async function cacheEntry() {
  const folder = mkdtempSync(join(tmpdir(), 'release-'));
  const sources = { samples: pathToFileURL(resolve('samples')).href };
  const app = await api.createServer({
    sources,
    cache: pathToFileURL(folder).href,
    workers: 1,
    logLevel: 'silent',
  });
  const { rawPayload } = await app.inject('/v1/image/samples/logo.png?w=2');
  await app.close();
  const [name] = readdirSync(folder);
  const entry = {
    name,
    file: readFileSync(join(folder, name), 'base64'),
    result: rawPayload.toString('base64'),
  };
  rmSync(folder, { recursive: true });
  return entry;
}

const FLAG = /'?([a-z-]+)'?: \{ type: '(?:string|boolean)'(?:, short: '(\w)')?/g;
const commands = readdirSync(join(root, 'src/cli'))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => [file.replace(/\.ts$/, ''), read(`src/cli/${file}`)])
  .filter(([, code]) => code.includes('export async function run('))
  .map(([name, code]) => [
    name,
    [...code.matchAll(FLAG)].flatMap(([, long, short]) => [`--${long}`, ...(short ? [`-${short}`] : [])]),
  ]);
const record = {
  routes: Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
  ),
  parameters: Object.keys(document.components.parameters),
  positions: Object.fromEntries(
    BUILT_IN.operations.map(({ name, args }) => [name, Object.keys(args).join()]),
  ),
  queries: [...new Set([...ofParameters, ...ofOperations])]
    .filter((query) => query && isValid(query))
    .join(' '),
  infoFields: Object.keys(document.components.schemas.Info.properties),
  errorCodes: document.components.schemas.Problem.properties.code.enum,
  settings: [...(read('docs/settings.md') + read('docs/limits.md')).matchAll(/^\| `([A-Z\d_]+)` /gm)].map(
    ([, name]) => name,
  ),
  commands: Object.fromEntries(commands),
  exports: Object.keys(api),
  types: [...read('dist/index.d.ts').matchAll(/(?:\btype |export type \{ )([A-Z]\w+)/g)].map(
    ([, name]) => name,
  ),
  signedUrls: ['?w=8', '?Width=8&v=2&expires=99999999999&title=a+b%26c', ''].map((query) =>
    api.sign(`/v1/image/photos/a b.png${query}`, 'key'),
  ),
  picture: picture.toString('base64'),
  stored,
  cacheEntry: await cacheEntry(),
};
mkdirSync('test/fixtures/releases', { recursive: true });
writeFileSync(
  `test/fixtures/releases/${document.info.version}.json`,
  `${JSON.stringify(record, undefined, 1)}\n`,
);
