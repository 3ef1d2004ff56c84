// Other encoders use tools of AV1 that ours and sharp's do not. The planes must be those of the reference decoder.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { allPlanes, decodeAv1 } from '../support/av1-decoding.js';
import { execute, scratchFolder } from '../support/command.js';
import { fromPixels, paint, random, scene } from '../support/images.js';

const size = { width: 384, height: 256 };
const next = random(2);
const photo = scene(size.width, size.height);
const half = paint(size.width, size.height, 3, (x, y) => {
  const at = 3 * (y * size.width + x);
  return x < 256 ? [...photo.data.subarray(at, at + 3)] : [0, 1, 2].map(() => 255 * Math.round(next()));
});
const png = await fromPixels(half).png().toBuffer();

const ENCODERS = {
  'rav1e, with self-guided restoration': '-c rav1e -s 8 -y 420',
  'rav1e at 4:4:4': '-c rav1e -s 8 -y 444',
  'SVT-AV1, with both kinds of restoration': '-c svt -s 4 -y 420',
  'libaom at a slow speed': '-c aom -s 3 -y 420',
  'libaom with film grain': '-c aom -s 6 -y 420 -a film-grain-test=1',
  'libaom in tiles, at 4:2:2': '-c aom -s 6 -y 422 --tilecolslog2 1 --tilerowslog2 1',
};

function after(path, mark) {
  const file = readFileSync(path);
  return file.subarray(file.indexOf(mark) + mark.length);
}

test.each(Object.entries(ENCODERS))('%s', async (_, options) => {
  const folder = scratchFolder();
  const [source, coded, decoded] = ['in.png', 'a.avif', 'out.y4m'].map((name) => join(folder, name));
  writeFileSync(source, png);
  for (const quantiser of ['20', '55']) {
    const args = [...options.split(' '), '--min', quantiser, '--max', quantiser, source, coded];
    expect((await execute('avifenc', args)).code).toBe(0);
    expect((await execute('avifdec', [coded, decoded])).code).toBe(0);
    const planes = allPlanes(await decodeAv1([after(coded, 'mdat')]));
    expect(after(decoded, 'FRAME\n').equals(planes)).toBe(true);
  }
});
