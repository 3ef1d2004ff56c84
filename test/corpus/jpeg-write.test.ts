import sharp from 'sharp';
import { expect, test } from 'vitest';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { transformed } from '../support/engine.js';
import { pixelsOf, psnr } from '../support/images.js';

// The pier begins with a sky, which misleads Huffman tables that are fitted to too little of it.
test.each(corpusFiles('photos', /^(kodim|screenshot|pier|iphone6)/))(
  '%s at full size is as small and as good a JPEG as sharp makes',
  async (name) => {
    const file = corpusFile(name);
    const ours = await transformed(file, 'format=jpeg');
    const theirs = await sharp(file).autoOrient().jpeg({ quality: 80 }).toBuffer();
    const original = await pixelsOf(sharp(file).autoOrient());
    expect(ours.length / theirs.length).toBeLessThanOrEqual(1.05);
    expect(psnr(await pixelsOf(ours), original)).toBeGreaterThan(
      psnr(await pixelsOf(theirs), original) - 0.3,
    );
  },
);
