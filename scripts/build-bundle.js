// Joins the TypeScript into a few files. Every thread loads the code for itself, and as hundreds of modules it
// takes each of them three times the time and memory. Packages that are not among the dependencies are joined
// too: those that would add much to an install for the little that we use of them.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { posix, relative, sep } from 'node:path';
import { chunking } from './chunks.js';
import { licencesOf } from './licences.js';

const SHARED = 'shared';

/** What is loaded by its path: the package, the command, the threads, and what `Job.isolate` calls. */
const ENTRY =
  /^(index|internals|cli\/(main|serve|batch\/worker)|workers\/(worker|codec-thread|brotli-thread)|.*\/library)\.ts$/;

/** What a joined package loads from beside its script. */
const BINARIES = ['lcms-wasm/dist/lcms.wasm'];

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
/** zod is a dependency for its types alone. */
const INSTALLED = Object.keys(dependencies).filter((name) => name !== 'zod');

/** What the joined Fastify would load only for schemas, which `scanline serve` has none of. */
const NEVER_LOADED = ['@fastify/ajv-compiler', '@fastify/fast-json-stringify-compiler'];

const isExternal = (specifier) =>
  isBuiltin(specifier) ||
  (specifier !== 'fastify/fastify.js' &&
    [...INSTALLED, ...NEVER_LOADED].some((name) => `${specifier}/`.startsWith(`${name}/`)));

/** Where a module would be in dist/. */
const placeOf = (path) =>
  relative('src', path)
    .replaceAll(sep, '/')
    .replace(/^.*node_modules/, 'packages');

/** Gives each module the `import.meta.url` that it would have as a file of its own. */
const keepModuleUrls = {
  name: 'keep-module-urls',
  transform: (code, id) => code.replaceAll('import.meta.url', `MODULE_URL("${placeOf(id)}")`),
  renderChunk: (code, { fileName }) =>
    code.replaceAll(/MODULE_URL\("(.+?)"\)/g, (_call, module) => {
      const path = posix.relative(posix.dirname(fileName), module);
      return `new URL("./${path}", import.meta.url).href`;
    }),
};

/** One character beyond Latin-1 has V8 keep a whole file at two bytes a character. */
const narrowText = {
  name: 'narrow-text',
  generateBundle(_options, chunks) {
    const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    for (const chunk of Object.values(chunks))
      chunk.code = chunk.code.replaceAll(/[\u0100-\uffff]/g, escaped);
  },
};

export async function buildBundle() {
  const { build } = await import('rolldown');
  const entries = readdirSync('src', { recursive: true })
    .map((name) => name.replaceAll(sep, '/'))
    .filter((name) => ENTRY.test(name));
  const { plugin, codeSplitting } = chunking();
  rmSync(`dist/${SHARED}`, { recursive: true, force: true });
  const { output } = await build({
    input: Object.fromEntries(entries.map((name) => [name.replace(/\.ts$/, ''), `./src/${name}`])),
    platform: 'node',
    external: isExternal,
    plugins: [keepModuleUrls, plugin, narrowText],
    preserveEntrySignatures: 'allow-extension',
    output: { dir: 'dist', chunkFileNames: `${SHARED}/[name].js`, comments: false, codeSplitting },
  });
  for (const path of BINARIES) cpSync(`node_modules/${path}`, `dist/packages/${path}`);
  writeFileSync('dist/LICENCES.txt', licencesOf(output.flatMap(({ moduleIds = [] }) => moduleIds)));
}
