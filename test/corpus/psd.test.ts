import { expect, it } from 'vitest';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { decodedRgba } from '../support/decoded.js';
import { psnr } from '../support/images.js';

const pictureIn = (name) => decodedRgba(corpusFile(name));

it.each(corpusFiles('psd', /4x4_(16bit_rgb|8bit_(rgba|index_color))/))(
  '%s shows what its RGB twin does',
  async (name) =>
    expect(psnr(await pictureIn(name), await pictureIn('psd/4x4_8bit_rgb.psd'))).toBeGreaterThan(35),
);
