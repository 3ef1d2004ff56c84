import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { decodedRgba } from '../support/decoded.js';
import { visibleRgba } from '../support/frames.js';
import { fromPixels, maxDifference, scene } from '../support/images.js';

describe('icons from ImageMagick', () => {
  it.each([
    '-define icon:auto-resize=16,64,32',
    '-resize 45x45 -alpha off -colors 12',
    '-resize 45x45 -alpha off -colors 200',
  ])('reads the largest image of %s', async (words) => {
    const input = await fromPixels(scene(64, 64, 4))
      .png()
      .toBuffer();
    const file = execFileSync('convert', ['-', ...words.split(' '), 'ico:-'], { input });
    const ours = await decodedRgba(file);
    const largest = words.includes('auto') ? 1 : 0;
    const data = execFileSync('convert', [`ico:-[${largest}]`, '-depth', '8', 'rgba:-'], { input: file });
    expect(ours.width).toBe(largest ? 64 : 45);
    expect(maxDifference(ours, visibleRgba({ ...ours, data }))).toBe(0);
  });
});
