// Builds what runs: the WebAssembly kernels, the TypeScript and the pages. A part that is up to date is skipped.
import { chmodSync } from 'node:fs';
import { buildBundle } from './build-bundle.js';
import { buildKernels } from './build-kernels.js';
import { buildPlayground } from './playground-build.js';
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
await buildPlayground();
