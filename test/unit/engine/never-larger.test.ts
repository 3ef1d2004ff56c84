import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { chunked, failure, run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { fromPixels, scene } from '../../support/images.js';

const BROWSER = ['avif', 'webp', 'jpeg', 'png', 'gif'];
const ANY = ['jpeg', 'png', 'gif'];
const pixelsIn = (file) => sharp(file, { animated: true }).ensureAlpha().raw().toBuffer();
const expectSamePixels = async (a, b) => expect((await pixelsIn(a)).equals(await pixelsIn(b))).toBe(true);

const tagged = () =>
  fromPixels(scene(320, 240)).withExif({ IFD0: { Artist: 'Me' }, IFD3: { GPSMapDatum: 'secret' } });
const [jpeg, chart] = [
  await tagged().jpeg({ quality: 20, mozjpeg: true }).toBuffer(),
  fixture('bytes/chart.png'),
];
const withAlpha = () => tagged().ensureAlpha(0.5);
const TIGHT = {
  jpeg,
  webp: await withAlpha().webp({ quality: 10, effort: 6 }).toBuffer(),
  avif: await withAlpha().avif({ quality: 15, effort: 2 }).toBuffer(),
  png: await sharp(chart)
    .withExif({ IFD0: { Artist: 'Me' }, IFD3: { GPSMapDatum: 'secret' } })
    .png({ palette: true, compressionLevel: 9 })
    .toBuffer(),
};

describe.each(Object.entries(TIGHT))('a tight %s that nothing changes', (format, file) => {
  test.each(['', 'w=4000', `format=${format}`])(
    'is no larger under "%s", and loses its metadata and its tail',
    async (query) => {
      const result = await transformed(chunked(Buffer.concat([file, Buffer.from('secret')]), [999]), query);
      expect(result.length).toBeLessThan(file.length);
      expect(result.includes('secret')).toBe(false);
      await expectSamePixels(result, file);
    },
  );

  test('carries the metadata that is asked for', async () => {
    const result = await transformed(file, 'metadata=copyright&title=Hi');
    await expectSamePixels(result, file);
    expect(await runInfo([result], 'full')).toMatchObject({
      metadata: { title: 'Hi' },
      exif: { Image: { Artist: 'Me' } },
    });
    expect(result.includes('secret')).toBe(false);
  });

  test('is refused if it is damaged', async () =>
    expect((await failure(file.subarray(0, file.length >> 1), '')).code).toBe('corrupt_image'));
});

test('an animated WebP keeps its frames, their timing and its loops', async () => {
  const file = await sharp(fixture('anim.gif'), { animated: true })
    .webp({ quality: 5, loop: 3, minSize: true })
    .toBuffer();
  const result = await transformed(Buffer.concat([file, Buffer.from('secret')]), '');
  expect(result.length).toBeLessThanOrEqual(file.length);
  const { loop, delay } = await sharp(file).metadata();
  expect(await sharp(result).metadata()).toMatchObject({ loop, delay });
});

test('a JPEG of low quality keeps its own pixels', async () => {
  const file = fixture('bytes/q45.jpg');
  const result = await transformed(file, 'w=1920');
  expect(result.length).toBeLessThanOrEqual(file.length);
  await expectSamePixels(result, file);
});

test.each(['q=80', 'progressive=false', 'flip=h', 'w=319'])('%s has it encoded anew', async (query) =>
  expect((await transformed(jpeg, query)).length).toBeGreaterThan(jpeg.length),
);

test('a turned photo is made upright, and a cut one is not passed on', async () => {
  const turned = await tagged().withMetadata({ orientation: 6 }).jpeg({ quality: 20 }).toBuffer();
  expect(await sharp(await transformed(turned)).metadata()).toMatchObject({ width: 240, height: 320 });
  const cut = await tagged().jpeg({ quality: 20 }).toBuffer();
  await pixelsIn(await transformed(cut.subarray(0, -400), 'lenient'));
});

test.each([
  [BROWSER, 'jpeg'],
  [['webp'], 'webp'],
])('auto sends the original only to a client that takes it', async (accepted, format) => {
  const file = await sharp(jpeg).jpeg({ quality: 2, mozjpeg: true }).toBuffer();
  expect((await run(file, 'format=auto', { accepted })).format.name).toBe(format);
});

test.each(
  [BROWSER, ANY].flatMap((accepted) =>
    ['bytes/screen.gif', 'bytes/toon.gif', 'anim.gif'].map((name) => [name, accepted]),
  ),
)('%s does not grow under auto for %j', async (name, accepted) => {
  const file = fixture(name);
  const result = await transformed(file, 'format=auto', { accepted });
  expect(result.length).toBeLessThanOrEqual(file.length);
  const timing = async (bytes) => {
    const { loop, delays } = await runInfo([bytes], 'full');
    return [loop, delays.reduce((sum, delay) => sum + delay)];
  };
  expect(await timing(result)).toEqual(await timing(file));
});

describe('auto', () => {
  test.each([[BROWSER], [ANY], [['avif']], [['webp']], [[]]])(
    'keeps the pixels of a chart for %j',
    async (accepted) => {
      const result = await transformed(chart, 'format=auto', { accepted });
      expect(result.length).toBeLessThanOrEqual(chart.length);
      await expectSamePixels(result, chart);
    },
  );

  test('does not smudge a resized chart', async () => {
    const { data, format } = await run(chart, 'w=333&format=auto', { accepted: ANY });
    const [ours, right] = await Promise.all(
      [data, await transformed(chart, 'w=333&format=pam').then((pam) => transformed(pam, 'format=png'))].map(
        pixelsIn,
      ),
    );
    expect(format.name).toBe('png');
    expect(ours.reduce((sum, level, at) => sum + (level - right[at]) ** 2, 0) / ours.length).toBeLessThan(2);
  });

  test('lets a photo in a PNG stream on as it would have', async () => {
    const file = await sharp('samples/sample.jpg').resize(500).png().toBuffer();
    const { data, format } = await run(file, 'format=auto&q=80', { accepted: ANY });
    expect([format.name, data]).toEqual(['jpeg', await transformed(file, 'format=jpeg&q=80')]);
  });
});

test('a lossless WebP stays lossless, unless a quality is given', async () => {
  const file = fixture('bytes/chart.webp');
  const coding = async (query) => (await transformed(file, query)).toString('latin1', 12, 16);
  expect([await coding(''), await coding('w=99'), await coding('q=80')]).toEqual(['VP8L', 'VP8L', 'VP8 ']);
});

test('the operator may list the formats that are read', async () => {
  const host = { inputFormats: ['JPG'] };
  expect((await run(jpeg, 'format=png', host)).format.name).toBe('png');
  expect(await failure(chart, '', host)).toMatchObject({
    code: 'unsupported_format',
    message: expect.stringContaining('SCANLINE_INPUT_FORMATS'),
  });
});

test.each([
  ['format=gif&tones=440:1:1', ['sound-dropped']],
  ['format=avif', ['animation-dropped']],
  ['format=jpeg&frames=0-1', ['animation-dropped']],
  ['format=jpeg', []],
  ['format=avif&frame=0', []],
])('%s of an animation warns of %j', async (query, warnings) =>
  expect([...(await run(fixture('anim.gif'), query)).warnings]).toEqual(warnings),
);
