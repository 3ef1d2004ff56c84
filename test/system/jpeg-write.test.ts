import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { transformed } from '../support/engine.js';
import { fromPixels, psnr, scene } from '../support/images.js';

const image = scene(323, 215);
const input = await fromPixels(image).png().toBuffer();

/** `-strict` makes any warning about the file an error. */
function djpeg(file) {
  const { error, status, stderr, stdout } = spawnSync('djpeg', ['-strict', '-pnm'], { input: file });
  expect({ error, status, stderr: String(stderr) }).toEqual({ error: undefined, status: 0, stderr: '' });
  return { ...image, data: stdout.subarray(-image.data.length) };
}

test.each([
  ['420', '2x2'],
  ['422', '2x1'],
  ['444', '1x1'],
])(
  'subsampling=%s reads in djpeg, and is as small and as good as cjpeg makes it',
  async (subsampling, factors) => {
    const ppm = Buffer.concat([Buffer.from('P6 323 215 255\n'), image.data]);
    for (const progressive of [false, true]) {
      const options = ['-quality', '80', '-sample', factors, progressive ? '-progressive' : '-optimize'];
      const theirs = spawnSync('cjpeg', options, { input: ppm }).stdout;
      const ours = await transformed(
        input,
        `format=jpeg&subsampling=${subsampling}&progressive=${progressive}`,
      );
      expect(psnr(djpeg(ours), image)).toBeGreaterThan(psnr(djpeg(theirs), image) - 0.3);
      expect(ours.length / theirs.length).toBeLessThanOrEqual(1.05);
    }
  },
);
