// Builds dist/: the WebAssembly kernels, then the TypeScript. A part whose sources are unchanged is skipped.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildBundle } from './build-bundle.js';
import { buildKernels, KERNEL_SOURCES, KERNEL_TYPES } from './build-kernels.js';

const STAMPS = 'dist/.stamps';
const COMMAND = 'dist/cli/main.js';

const sourcesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(folder, name))
    .sort();

async function buildIfStale(name, sources, output, build) {
  const hash = createHash('sha256');
  for (const file of sources) hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  const stamp = join(STAMPS, name);
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  await build();
  writeFileSync(stamp, digest);
}

async function buildTypeScript() {
  // Types are checked by `npm run typecheck`, which keeps the first start quick.
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck', '--emitDeclarationOnly'], {
    stdio: 'inherit',
  });
  await buildBundle();
  chmodSync(COMMAND, 0o755);
}

mkdirSync(STAMPS, { recursive: true });
await buildIfStale(
  'kernels',
  [...sourcesIn(KERNEL_SOURCES), 'scripts/build-kernels.js'],
  KERNEL_TYPES,
  buildKernels,
);
await buildIfStale(
  'typescript',
  [...sourcesIn('src'), 'tsconfig.json', 'package-lock.json', 'scripts/build-bundle.js'],
  COMMAND,
  buildTypeScript,
);
