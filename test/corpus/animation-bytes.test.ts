import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { framesOf, psnrOver } from '../../bench/animations.js';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { transformed } from '../support/engine.js';

describe.each(corpusFiles('gif/animated', /\.gif$/))('%s', (name) => {
  const file = corpusFile(name);

  it('is no larger and no worse as WebP than sharp’s', async () => {
    const ours = await transformed(file, 'format=webp');
    const peer = await sharp(file, { animated: true }).webp().toBuffer();
    const original = await framesOf(file);
    expect(ours.length).toBeLessThanOrEqual(1.05 * peer.length);
    expect(psnrOver(original, await framesOf(ours))).toBeGreaterThan(
      psnrOver(original, await framesOf(peer)),
    );
  });

  it('is no larger and no worse than sharp’s at half its width', async () => {
    const width = Math.round((await sharp(file).metadata()).width / 2);
    const ours = await transformed(file, `w=${width}`);
    const exact = await transformed(file, `w=${width}&format=webp&lossless=true&effort=0`);
    const peer = await sharp(file, { animated: true }).resize(width).gif().toBuffer();
    expect(ours.length).toBeLessThanOrEqual(1.05 * peer.length);
    expect(psnrOver(await framesOf(exact), await framesOf(ours))).toBeGreaterThan(
      psnrOver(await framesOf(file, width), await framesOf(peer)),
    );
  });

  it('keeps its exact pixels when it is only mirrored', async () => {
    const twice = await transformed(await transformed(file, 'flip=h'), 'flip=h');
    expect(psnrOver(await framesOf(file), await framesOf(twice))).toBe(Infinity);
  });
});
