// Builds the pages into dist/playground: a script for each, one style sheet, and the HTML as it is.
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { buildIfStale } from './stale.js';

const OUTPUT = 'dist/playground';

async function build(files) {
  const { build: bundle } = await import('rolldown');
  rmSync(OUTPUT, { recursive: true, force: true });
  await bundle({
    input: { main: './playground/main', docs: './playground/docs' },
    platform: 'browser',
    output: { dir: OUTPUT, chunkFileNames: 'shared.js', minify: true },
  });
  const sheets = files.filter((file) => file.endsWith('.css')).map((file) => readFileSync(file, 'utf8'));
  writeFileSync(join(OUTPUT, 'style.css'), sheets.join('\n'));
  for (const page of files.filter((file) => file.endsWith('.html')))
    copyFileSync(page, join(OUTPUT, basename(page)));
}

export async function buildPlayground() {
  const files = readdirSync('playground', { recursive: true })
    .filter((name) => /\.\w+$/.test(name))
    .map((name) => join('playground', name))
    .sort();
  const sources = [...files, 'scripts/playground-build.js'];
  await buildIfStale({ name: 'playground', sources, output: join(OUTPUT, 'main.js') }, () => build(files));
}
