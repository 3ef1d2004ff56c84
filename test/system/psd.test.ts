import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { corpusFile } from '../support/corpus.js';
import { decodedRgba } from '../support/decoded.js';
import { fromPixels, maxDifference, scene } from '../support/images.js';

const convert = (input, ...words) => execFileSync('convert', words, { input });

test.each(['hopper_merged', '2layers'])(
  '%s.psd has the merged picture that ImageMagick finds',
  async (name) => {
    const file = corpusFile(`psd/${name}.psd`);
    expect(
      maxDifference(await decodedRgba(file), await decodedRgba(convert(file, 'psd:-[0]', 'png:-'))),
    ).toBe(0);
  },
);

test.each([
  [1, 'psd', ['-compress', 'none']],
  [3, 'psd', ['-compress', 'rle', '-depth', '16']],
  [3, 'psb', ['-compress', 'rle']],
  [3, 'psd', ['-colorspace', 'cmyk']],
])("%i channels come back from ImageMagick's %s with %j", async (channels, format, options) => {
  const png = await fromPixels(scene(61, 45, channels))
    .png()
    .toBuffer();
  const file = convert(png, 'png:-', ...options, `${format}:-`);
  expect(maxDifference(await decodedRgba(file), await decodedRgba(png))).toBeLessThanOrEqual(1);
});
