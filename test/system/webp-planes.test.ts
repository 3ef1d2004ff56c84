import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { openInputImage } from '../../src/engine/opening/input-image.js';
import { JobSession } from '../../src/engine/session.js';
import { rowAddress } from '../../src/image/strip.js';
import { Workspace } from '../../src/workspace/workspace.js';
import { corpusFile, corpusFiles, corpusPath } from '../support/corpus.js';
import { chunksOf, webpOf } from '../support/webp.js';

const lossyChunksOf = (name) => chunksOf(corpusFile(name)).filter(([type]) => type === 'VP8 ');
const FILES = [...corpusFiles('vectors/webp', /\.webp$/), ...corpusFiles('webp', /\.webp$/)].filter(
  (name) => lossyChunksOf(name).length > 0,
);

/** Each plane as a list of rows. */
async function planesOf(file) {
  const session = new JobSession({});
  const decoder = (await openInputImage(session.read([file]), session)).decoder({});
  const workspace = Workspace.acquire(decoder.memory);
  const planes = [[], [], []];
  for await (const band of decoder.bands(workspace)) {
    for (const [index, strip] of band.entries()) {
      const { width } = decoder.shape.planes[index];
      for (let row = 0; row < strip.rows; row++)
        planes[index].push(workspace.bytes.slice(rowAddress(strip, row), rowAddress(strip, row) + width));
    }
  }
  workspace.release();
  return planes;
}

test.each(FILES)('%s has the planes of dwebp', async (name) => {
  // Its picture is luma, then the chroma planes side by side, then any alpha; a row has an even length.
  const pgm = execFileSync('dwebp', ['-quiet', '-pgm', corpusPath(name), '-o', '-'], { maxBuffer: 1 << 26 });
  const [head] = /^P5\s+\d+ \d+\s+255\s/.exec(pgm.toString('latin1', 0, 40));
  const [luma, cb, cr] = await planesOf(webpOf(lossyChunksOf(name)));
  const padding = new Uint8Array(luma[0].length % 2);
  const ours = Buffer.concat([
    ...luma.flatMap((row) => [row, padding]),
    ...cb.flatMap((row, y) => [row, cr[y]]),
  ]);
  expect(luma.length + cb.length).toBe(Math.ceil(1.5 * luma.length));
  expect(ours.equals(pgm.subarray(head.length, head.length + ours.length))).toBe(true);
});
