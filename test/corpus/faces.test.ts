import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { runInfo } from '../../src/engine/info.js';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { transformed } from '../support/engine.js';
import { FACES, matches } from '../support/faces.js';
import { maxDifference, pixelsOf } from '../support/images.js';

const photo = (name) => corpusFile('quality', name);
const facesIn = async (file) => (await runInfo([file], 'content')).faces;
const isPlain = ([, , , hard]) => !hard;

/** A photo, at the scale that gives its smallest plain face `side` pixels, on a landscape. `place` is two shares. */
async function onLandscape(name, side, [width, height], place, landscape = 'path') {
  const labels = FACES[name].filter(isPlain);
  const scale = side / Math.min(...labels.map((label) => label[2]));
  const size = Math.round((await sharp(photo(name)).metadata()).width * scale);
  const [left, top] = [width, height].map((length, axis) => Math.round((length - size) * place[axis]));
  const input = await sharp(photo(name)).resize(size).toBuffer();
  const file = await sharp(photo(`photos/${landscape}.png`))
    .resize(width, height)
    .composite([{ input, left, top }])
    .jpeg({ quality: 90 })
    .toBuffer();
  return {
    file,
    labels: labels.map(([x, y, length]) => [left + x * scale, top + y * scale, length * scale]),
  };
}

describe('finding faces', () => {
  test.each(Object.keys(FACES))('%s: every plain face, and nothing that is not a face', async (name) => {
    const found = await facesIn(photo(name));
    expect(FACES[name].filter(isPlain).filter((label) => !found.some((box) => matches(box, label)))).toEqual(
      [],
    );
    expect(found.filter((box) => !FACES[name].some((label) => matches(box, label)))).toEqual([]);
  });

  test('nine in ten faces of 30 pixels in a photo of 500', async () => {
    const hits = [];
    const cases = ['path', 'haze', 'sand'].flatMap((landscape) =>
      Object.keys(FACES).map((name) => [name, landscape]),
    );
    for (const [index, [name, landscape]] of cases.entries()) {
      const place = [(index % 3) / 2, (index % 4) / 3];
      const { file, labels } = await onLandscape(name, 30, [500, 500], place, landscape);
      const found = await facesIn(file);
      hits.push(...labels.map((label) => found.some((box) => matches(box, label))));
    }
    expect(hits.filter(Boolean).length / hits.length).toBeGreaterThanOrEqual(0.9);
  }, 120_000);

  test('none in photos without people', async () => {
    for (const path of corpusFiles('quality/photos', /^(?!baby|girl).*\.png$/))
      expect(await facesIn(corpusFile(path)), path).toEqual([]);
  }, 120_000);

  test.each([0, 1])('a small face at end %d of a panorama, in pixels of the original', async (end) => {
    const { file, labels } = await onLandscape('photos/girl.png', 50, [3600, 500], [end, 0.5]);
    expect((await facesIn(file)).map((box) => matches(box, labels[0]))).toEqual([true]);
  });

  test.each([
    ['turned by EXIF', (image) => image.rotate(270).withMetadata({ orientation: 6 }).jpeg()],
    ['grey with alpha', (image) => image.ensureAlpha().toColourspace('b-w').png()],
    ['of 16 bits', (image) => image.toColourspace('rgb16').png()],
  ])('in a picture that is %s', async (_, change) => {
    const file = await change(sharp(photo('photos/girl.png'))).toBuffer();
    expect((await facesIn(file)).map((box) => matches(box, FACES['photos/girl.png'][0]))).toEqual([true]);
    expect(await facesIn(await transformed(file, 'redact=faces&format=png'))).toEqual([]);
  });
});

describe('gravity=face', () => {
  test.each([
    'w=200&h=200&fit=cover&gravity=face',
    'w=48&h=48&fit=cover&gravity=face',
    'aspect=1&gravity=face',
    'crop=0,0,150,150,gravity=face',
  ])('%s keeps a face that lies at the side, with room above it', async (query) => {
    const { file } = await onLandscape('faces/4934193.png', 45, [1000, 400], [1, 0.5]);
    const result = await transformed(file, `${query}&format=png`);
    const faces = await facesIn(await sharp(result).resize(400).toBuffer());
    expect(faces.length).toBeGreaterThan(0);
    for (const { y, height } of faces) expect(y).toBeGreaterThan(0.3 * height);
  });
});

test.each(['pixelate', 'blur'])('redact by %s changes the faces and nothing else', async (mode) => {
  const file = photo('faces/4934193.png');
  const result = await transformed(file, `redact=faces,mode=${mode}&profile=ignore`);
  const differenceIn = async (left, top, width, height) =>
    maxDifference(
      ...(await Promise.all(
        [file, result].map((one) =>
          pixelsOf(sharp(one, { ignoreIcc: true }).extract({ left, top, width, height })),
        ),
      )),
    );
  expect(await differenceIn(170, 125, 50, 50)).toBeGreaterThan(80);
  expect(await differenceIn(220, 220, 45, 45)).toBeGreaterThan(80);
  expect(await differenceIn(0, 300, 512, 212)).toBe(0);
  expect(await differenceIn(300, 0, 212, 512)).toBe(0);
});
