import sharp from 'sharp';
import { expect, it } from 'vitest';
import { rgbOf, ssimulacra2 } from '../../bench/looks.js';
import { runTransform } from '../../src/engine/transform.js';
import { parseQuery } from '../../src/query/parse.js';
import { corpusFile } from '../support/corpus.js';

it.each(['girl', 'house'])(
  'writes %s near the score asked for, and better than a larger file of mozjpeg',
  async (name) => {
    const file = corpusFile('quality', 'photos', `${name}.png`);
    const recipe = { ...parseQuery('format=jpeg').recipe, options: { perceptual: true, quality: 72 } };
    const chunks = [];
    for await (const chunk of (await runTransform({ recipe, input: [file] }, {})).body) chunks.push(chunk);
    const ours = Buffer.concat(chunks);

    let theirs = Buffer.alloc(0);
    for (let quality = 56; theirs.length < ours.length; quality += 2)
      theirs = await sharp(file).jpeg({ mozjpeg: true, quality }).toBuffer();
    const original = await rgbOf(file);
    const score = ssimulacra2(original, await rgbOf(ours));
    expect(Math.abs(score - 72)).toBeLessThan(6);
    expect(score).toBeGreaterThan(ssimulacra2(original, await rgbOf(theirs)));
  },
);
