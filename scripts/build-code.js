// Builds what runs: the WebAssembly kernels, then the TypeScript. A part whose sources are unchanged is skipped.
import { chmodSync } from 'node:fs';
import { buildBundle } from './build-bundle.js';
import { buildKernels } from './build-kernels.js';
import { buildIfStale, sourcesIn } from './stale.js';

const COMMAND = 'dist/cli/main.js';

await buildKernels();
await buildIfStale(
  {
    name: 'bundle',
    sources: [...sourcesIn('src'), 'package-lock.json', 'scripts/build-bundle.js'],
    output: COMMAND,
  },
  async () => {
    await buildBundle();
    chmodSync(COMMAND, 0o755);
  },
);
