import sharp from 'sharp';
import { expect, test } from 'vitest';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { transformed } from '../support/engine.js';
import { maxDifference, pixelsOf, psnr } from '../support/images.js';

/** On grey, so that both colour and alpha count, but not colour under no alpha. */
const shown = (image) => pixelsOf(image.flatten({ background: '#888' }).toColourspace('srgb'));
const ours = async (name, query = '') =>
  shown(sharp(await transformed(corpusFile(name), `format=png&effort=0&${query}`)));

test.each(corpusFiles('webp/reference', /\.png$/))('%s is what libwebp gives', async (reference) => {
  const [, name, frame = 1] = /(\w+)(?:-(\d))?\.png$/.exec(reference);
  expect(
    maxDifference(
      await ours(`webp/${name}.webp`, `frame=${frame - 1}`),
      await shown(sharp(corpusFile(reference))),
    ),
  ).toBeLessThanOrEqual(1);
});

test.each([
  ...corpusFiles('webp', /\.webp$/),
  ...corpusFiles('avif', /^(?!kimono\.crop|colors-animated).*\.avif$/),
])('%s agrees with sharp', async (name) => {
  const expected = await sharp(corpusFile(name)).autoOrient().png().toBuffer();
  expect(psnr(await ours(name, 'frame=0'), await shown(sharp(expected)))).toBeGreaterThan(36);
});

test('the turned and mirrored AVIFs are one picture, and the cropped one is a part of it', async () => {
  const upright = await ours('avif/kimono.rotate90.avif');
  for (const name of ['mirror-horizontal', 'mirror-vertical.rotate270'])
    expect(psnr(await ours(`avif/kimono.${name}.avif`), upright)).toBeGreaterThan(30);
  expect(
    psnr(await ours('avif/kimono.crop.avif'), await ours('avif/kimono.rotate90.avif', 'crop=271,39,385,330')),
  ).toBeGreaterThan(30);
});

test.each(corpusFiles('svg', /\.svg$/))('%s matches its reference', async (name) => {
  expect(
    psnr(await ours(name, 'w=500'), await shown(sharp(corpusFile(name.replace(/svg$/, 'png'))))),
  ).toBeGreaterThan(36);
});

test('an HDR AVIF looks like its SDR twin, and not like its stored samples', async () => {
  const twin = await ours('vectors/avif/colors_sdr_srgb.avif');
  const closeness = async (query) => psnr(await ours('vectors/avif/colors_hdr_rec2020.avif', query), twin);
  expect(await closeness('')).toBeGreaterThan((await closeness('profile=ignore&depth=8')) + 6);
});

test('an AVIF whose meta box has a size of 0 is read', async () => {
  expect(await ours('vectors/avif/draw_points_idat_metasize0.avif')).toMatchObject({ width: 33, height: 11 });
});
