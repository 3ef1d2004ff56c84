import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { failure, transformed } from '../support/engine.js';
import { pixelsOf, psnr } from '../support/images.js';

const all = ['jpeg', 'camera', 'orientation'].flatMap((folder) => corpusFiles(folder, /\.(jpg|mpo)$/));
const FOREIGN = /lossless|x12_|monkey12/;
const ours = async (file, query = '') => pixelsOf(await transformed(file, `format=png&effort=0&${query}`));

/** sharp reads neither a height that comes last nor arithmetic coding, but each such file has a twin without. */
const twinOf = (name) =>
  name
    .replace(/_dnl|_conditioning_\w+/, '_grayscale')
    .replace('_arithmetic', '_huffman')
    .replace('testimgari', 'testimgint');

test.each(all.filter((name) => !FOREIGN.test(name)))('%s agrees with sharp', async (name) => {
  const reference = corpusFile(twinOf(name));
  const { space, hasProfile } = await sharp(reference).metadata();
  const result = await ours(corpusFile(name));
  if (space === 'cmyk' && !hasProfile) {
    // sharp would apply a press profile of its own here, so the inks are compared with its raw ones.
    const inks = await pixelsOf(sharp(reference).pipelineColourspace('cmyk').toColourspace('cmyk'));
    const data = result.data.map((_, at) => {
      const pixel = 4 * Math.floor(at / 3);
      return Math.round(((255 - inks.data[pixel + (at % 3)]) * (255 - inks.data[pixel + 3])) / 255);
    });
    expect(psnr(result, { ...inks, channels: 3, data })).toBeGreaterThanOrEqual(40);
  } else expect(psnr(result, await pixelsOf(sharp(reference).autoOrient()))).toBeGreaterThanOrEqual(40);
});

test.each(all.filter((name) => FOREIGN.test(name)))(
  '%s is refused by the name of its process',
  async (name) => {
    expect(await failure(corpusFile(name), '')).toMatchObject({
      code: 'unsupported_format',
      message: expect.stringMatching(/lossless|12-bit/),
    });
  },
);

describe.each([
  ...corpusFiles('photos', /\.(jpg|png)$/),
  ...corpusFiles('orientation', /\.jpg$/),
  ...corpusFiles('camera', /\.jpg$/),
])('%s', (name) => {
  test.each([720, 333, 100])('at %i wide agrees with sharp', async (width) => {
    const file = corpusFile(name);
    const result = await pixelsOf(sharp(await transformed(file, `w=${width}&format=png&effort=0`)).flatten());
    // At the smallest size, sharp's own reduced decoding shifts odd-sized images, so it gets full-size pixels.
    const input =
      width === 100 ? await sharp(file).autoOrient().tiff({ compression: 'none' }).toBuffer() : file;
    const resized = sharp(input)
      .autoOrient()
      .resize(result.width, result.height, { fit: 'fill', fastShrinkOnLoad: false });
    expect(
      psnr(result, await pixelsOf(sharp(await resized.png().toBuffer()).flatten())),
    ).toBeGreaterThanOrEqual(36);
  });
});
