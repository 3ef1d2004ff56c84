import { expect, test } from 'vitest';
import { transform } from '../../dist/index.js';
import qoi from '../../examples/qoi.js';
import { corpusFile } from '../support/corpus.js';
import { maxDifference, pixelsOf } from '../support/images.js';

const convert = async (file, format) => (await transform(file, { format }, { plugins: [qoi] })).toBuffer();

test.each(['hopper', 'pil123rgba'])('the example plugin reads %s.qoi as its PNG twin', async (name) => {
  const pixels = await pixelsOf(await convert(corpusFile(`qoi/${name}.qoi`), 'png'));
  expect(maxDifference(pixels, await pixelsOf(corpusFile(`qoi/${name}.png`)))).toBe(0);
});
