// Builds what runs: the WebAssembly kernels, the TypeScript and the pages. A part that is up to date is skipped.
import { chmodSync, copyFileSync, mkdirSync } from 'node:fs';
import { buildBundle } from './build-bundle.js';
import { buildKernels } from './build-kernels.js';
import { buildPlayground } from './playground-build.js';
import { buildIfStale, sourcesIn } from './stale.js';

const COMMAND = 'dist/cli/main.js';

const FACE_MODEL = 'face_detection_full_range.tflite';
/** Of the 14 MB in the model's package we ship this one file. The package has no copy of its licence. */
const MODEL_FILES = {
  [FACE_MODEL]: `node_modules/@mediapipe/face_detection/${FACE_MODEL}`,
  LICENSE: 'src/operations/faces/MODEL-LICENSE',
};

await buildKernels();
await buildIfStale(
  { name: 'models', sources: Object.values(MODEL_FILES), output: `dist/models/${FACE_MODEL}` },
  () => {
    mkdirSync('dist/models', { recursive: true });
    for (const [name, source] of Object.entries(MODEL_FILES)) copyFileSync(source, `dist/models/${name}`);
  },
);
await buildIfStale(
  {
    name: 'bundle',
    sources: [...sourcesIn('src'), 'package-lock.json', 'scripts/build-bundle.js', 'scripts/chunks.js'],
    output: COMMAND,
  },
  async () => {
    await buildBundle();
    chmodSync(COMMAND, 0o755);
  },
);
await buildPlayground();
