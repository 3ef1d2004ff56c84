import { describe, expect, test } from 'vitest';
import { asciiCharacter } from '../../../src/operations/colour/ascii-ramp.js';
import { fromPixels, maxDifference, paint, pixelAt, scene } from '../../support/images.js';
import { applyQuery } from '../../support/raw.js';
import { asFloats, asLevels, expectClose, flat, noise, samplesAfter, withSecond } from './pixels.js';

const [RED, WHITE] = [
  [255, 0, 0],
  [255, 255, 255],
];
const SPACES = ['yuv', 'xyz', 'lab', 'xyz,d50', 'lab,d50'].flatMap((space) => [
  space,
  `${space},normalized=false`,
]);

describe('colorspace', () => {
  test.each([
    ['lab,normalized=false', WHITE, [100, 0, 0], 1e-3],
    ['lab,normalized=false', RED, [53.24, 80.1, 67.2], 0.01],
    ['lab,d50,normalized=false', RED, [54.29, 80.81, 69.89], 0.01],
    ['lab', RED, [0.5324, 0.5 + 80.1 / 255, 0.5 + 67.2 / 255], 1e-4],
    ['xyz,normalized=false', WHITE, [0.95047, 1, 1.08883], 1e-5],
    ['xyz,d50,normalized=false', WHITE, [0.96422, 1, 0.82521], 1e-5],
    ['xyz', WHITE, [1, 1, 1], 1e-5],
    ['yuv,normalized=false', RED, [0.299, -0.14714, 0.615], 1e-5],
    ['yuv', [0, 0, 255], [0.114, 1, (0.615 - 0.10001) / 1.23], 1e-5],
  ])('%s of %j is %j', async (space, pixel, expected, tolerance) => {
    expectClose(
      await samplesAfter(asFloats(flat(1, 1, pixel)), `ops=colorspace(${space}),assume(rgb)`),
      expected,
      tolerance,
    );
  });

  test('decodes every level of sRGB to six digits', async () => {
    const ramp = asFloats(paint(256, 1, 1, (x) => [x]));
    const light = await samplesAfter(ramp, 'ops=colorspace(xyz),assume(rgb),gray()');
    expectClose(
      light,
      [...ramp.data].map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4)),
      1e-6,
    );
  });

  test('gives the Lab that sharp gives', async () => {
    const image = noise(8, 8, 3);
    const bytes = await fromPixels(image).toColourspace('lab').raw({ depth: 'float' }).toBuffer();
    const reference = [...new Float32Array(Uint8Array.from(bytes).buffer)];
    expectClose(
      await samplesAfter(asFloats(image), 'ops=colorspace(lab,normalized=false),assume(rgb)'),
      reference,
      0.05,
    );
  });

  test.each(SPACES)('%s goes there and back', async (space) => {
    const image = noise(17, 9, 4);
    expect(maxDifference(await applyQuery(image, `ops=colorspace(${space}),colorspace(rgb)`), image)).toBe(0);
    const written = await applyQuery(asFloats(image), `ops=colorspace(${space}),assume(rgb)`);
    expect(
      maxDifference(asLevels(await applyQuery(written, `ops=assume(${space}),colorspace(rgb)`)), image),
    ).toBeLessThan(0.01);
  });

  test('returns to sRGB before the image is written', async () => {
    const [red, green, blue] = await samplesAfter(
      flat(1, 1, RED),
      'ops=colorspace(lab),curve(0.5,channel=1),curve(0.5,channel=2)',
    );
    expect([red, green, blue]).toEqual([127, 127, 127]);
  });

  test('gray weighs encoded values and keeps alpha', async () => {
    expect(await samplesAfter(flat(1, 1, [255, 100, 0, 9]), 'gray')).toEqual([126, 9]);
    expect(await samplesAfter(flat(1, 1, [255, 100, 0]), 'colorspace=gray')).toEqual([126]);
  });

  test.each([
    'pad(2,color=teal)',
    'resize(30,30,fit=contain,bg=ff000080)',
    'brightness(1.2)',
    'contrast(0.7)',
    'saturation(1.3)',
    'gamma(1.5)',
    'invert()',
    'gray()',
    'trim(30)',
    'resize(10,linear=true)',
    'composite(logo,mode=multiply)',
    'substitute(logo,3,3)',
  ])('%s means the same in a working space', async (call) => {
    const [image, second] = [scene(30, 20), withSecond(scene(8, 8, 4))];
    const inLab = await applyQuery(
      image,
      `ops=colorspace(lab,normalized=false),${call},colorspace(rgb)`,
      second,
    );
    expect(
      maxDifference(inLab, await applyQuery(image, `ops=${call},colorspace(rgb)`, second)),
    ).toBeLessThanOrEqual(1);
  });

  test('flatten and rotate take their colours into the working space', async () => {
    const after = (call) =>
      applyQuery(flat(9, 9, [1, 2, 3, 0]), `ops=colorspace(yuv),${call},colorspace(rgb)`);
    expect(pixelAt(await after('flatten(teal)'), 0, 0)).toEqual([0, 128, 128]);
    expect(pixelAt(await after('rotate(45,bg=teal)'), 0, 0)).toEqual([0, 128, 128, 255]);
  });
});

test('alpha multiplies the alpha that is there', async () => {
  expect(await samplesAfter(flat(1, 1, [7, 100]), 'alpha=0.5')).toEqual([7, 50]);
});

describe('ascii', () => {
  test('has thirteen levels, and takes any number', () => {
    expect(Array.from({ length: 13 }, (_, level) => asciiCharacter(level / 12)).join('')).toBe(
      '   -~:;=!*#$@',
    );
    expect([-1, NaN, 7].map(asciiCharacter)).toEqual([' ', ' ', '@']);
  });

  test('draws cells whose ink grows with the grey', async () => {
    const result = await applyQuery(
      paint(1, 13, 1, (_, y) => [(255 * y) / 12]),
      'ascii',
    );
    expect(result).toMatchObject({ width: 30, height: 390, channels: 1 });
    const ink = Array.from({ length: 13 }, (_, cell) =>
      result.data.subarray(900 * cell, 900 * (cell + 1)).reduce((sum, level) => sum + level, 0),
    );
    expect(ink.slice(0, 3)).toEqual([0, 0, 0]);
    expect(ink.slice(2)).toEqual([...new Set(ink)].sort((a, b) => a - b));
  });
});
