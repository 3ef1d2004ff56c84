// Joins the TypeScript, and zod, into a few files. Every thread loads the code for itself, and as
// hundreds of modules it takes each of them three times the time and memory.
import { copyFileSync, readdirSync, rmSync } from 'node:fs';
import { posix, relative, sep } from 'node:path';

const SHARED = 'shared';

/** What is loaded by its path: the package, the command, the threads, and what `Job.isolate` calls. */
const ENTRY = /^(index|internals|cli\/(main|batch\/worker)|workers\/(worker|codec-thread)|.*\/library)\.ts$/;

const inSources = (path) => relative('src', path).replaceAll(sep, '/');
const isBundled = (specifier) => /^(\.|\/|\w:|zod$)/.test(specifier);

/** Gives each module the `import.meta.url` that it would have as a file of its own. */
const keepModuleUrls = {
  name: 'keep-module-urls',
  transform: (code, id) => code.replaceAll('import.meta.url', `MODULE_URL("${inSources(id)}")`),
  renderChunk: (code, { fileName }) =>
    code.replaceAll(/MODULE_URL\("(.+?)"\)/g, (_call, module) => {
      const path = posix.relative(posix.dirname(fileName), module);
      return `new URL("./${path}", import.meta.url).href`;
    }),
};

export async function buildBundle() {
  const { build } = await import('rolldown');
  const entries = readdirSync('src', { recursive: true })
    .map((name) => name.replaceAll(sep, '/'))
    .filter((name) => ENTRY.test(name));
  rmSync(`dist/${SHARED}`, { recursive: true, force: true });
  await build({
    input: Object.fromEntries(entries.map((name) => [name.replace(/\.ts$/, ''), `./src/${name}`])),
    platform: 'node',
    external: (specifier) => !isBundled(specifier),
    plugins: [keepModuleUrls],
    output: { dir: 'dist', chunkFileNames: `${SHARED}/[name].js`, comments: false },
  });
  copyFileSync('node_modules/zod/LICENSE', `dist/${SHARED}/zod.LICENSE`);
}
