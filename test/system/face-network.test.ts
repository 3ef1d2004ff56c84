import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { loadAndCompile, loadLiteRt, Tensor } from '@litertjs/core';
import { afterAll, expect, test, vi } from 'vitest';
import { MODEL_FILE } from '../../src/operations/faces/model.js';
import { Network } from '../../src/operations/faces/network.js';
import { Workspace } from '../../src/workspace/workspace.js';
import { scene } from '../support/images.js';

const SIDE = 192;

/** LiteRT is written for browsers, so it gets the few globals of a web worker that it needs. */
async function referenceModel() {
  const require = createRequire(import.meta.url);
  vi.stubGlobal('self', globalThis);
  vi.stubGlobal('navigator', { gpu: { requestAdapter: async () => null } });
  vi.stubGlobal('Module', { print: () => undefined, printErr: () => undefined });
  vi.stubGlobal('importScripts', (path) => {
    const script = new Function(
      'require',
      '__dirname',
      `${readFileSync(path, 'utf8')}; return ModuleFactory;`,
    );
    globalThis.ModuleFactory = script(require, dirname(path));
  });
  vi.spyOn(console, 'warn').mockReturnValue();
  await loadLiteRt('node_modules/@litertjs/core/wasm');
  return loadAndCompile(new Uint8Array(readFileSync(MODEL_FILE)), { accelerator: 'wasm' });
}

afterAll(() => vi.unstubAllGlobals());

const largestError = (ours, theirs) =>
  theirs.reduce((most, value, index) => Math.max(most, Math.abs(value - ours[index])), 0);

test('our layers give what LiteRT gives for the face model', async () => {
  const reference = await referenceModel();
  const { data } = scene(SIDE, SIDE);
  const input = new Tensor(
    Float32Array.from(data, (level) => level / 127.5 - 1),
    [1, SIDE, SIDE, 3],
  );
  const [theirBoxes, theirScores] = (await reference.run(input)).map((tensor) => tensor.toTypedArray());

  const workspace = Workspace.acquire(Network.bytesFor(SIDE * SIDE, SIDE));
  const network = new Network(workspace, SIDE * SIDE, SIDE);
  data.forEach((level, at) => (workspace.floats[network.input / 4 + at + Math.floor(at / 3)] = level / 255));
  const { boxes, scores } = await network.run({ width: SIDE, height: SIDE }, { pause: () => undefined });
  const logits = scores.values.filter((_, index) => index % scores.channels === 0);

  expect([boxes.values.length, logits.length]).toEqual([theirBoxes.length, theirScores.length]);
  expect(Math.max(...theirScores) - Math.min(...theirScores)).toBeGreaterThan(1);
  expect(largestError(boxes.values, theirBoxes)).toBeLessThan(1e-3);
  expect(largestError(logits, theirScores)).toBeLessThan(1e-3);
  workspace.release();
});
