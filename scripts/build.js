// Builds all of dist/: what runs, and the type declarations that the package ships.
import { execFileSync } from 'node:child_process';
import './build-code.js';
import { buildIfStale, sourcesIn } from './stale.js';

// Types are checked by `npm run typecheck`, which keeps an install quick.
const EMIT = ['node_modules/typescript/bin/tsc', '--noCheck', '--emitDeclarationOnly'];

await buildIfStale(
  { name: 'declarations', sources: [...sourcesIn('src'), 'tsconfig.json'], output: 'dist/index.d.ts' },
  () => execFileSync(process.execPath, EMIT, { stdio: 'inherit' }),
);
