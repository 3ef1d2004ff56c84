import { describe, expect, test } from 'vitest';
import { MODE_NAMES } from '../../../src/operations/two-images/modes.js';
import { fromPixels, maxDifference, paint, pixelAt, pixelsOf } from '../../support/images.js';
import { applyQuery } from '../../support/raw.js';
import { asFloats, asLevels, flat, noise, samplesAfter, withSecond } from './pixels.js';

async function bySharp(base, { data, ...raw }, options) {
  return pixelsOf(fromPixels(base).composite([{ input: data, raw, ...options }]));
}

/** With alpha, and with colour times alpha, so that colour that cannot be seen does not count. */
const asSeen = (image) =>
  paint(image.width, image.height, 4, (x, y) => {
    const [red, green, blue, alpha = 255] = pixelAt(image, x, y);
    return [...[red, green, blue].map((level) => (level * alpha) / 255), alpha];
  });

const hardLight = (below, above) => (above <= 0.5 ? 2 * below * above : 1 - 2 * (1 - below) * (1 - above));
const lighter = (below) => (below <= 0.25 ? ((16 * below - 12) * below + 4) * below : Math.sqrt(below));

/** From W3C Compositing and Blending Level 1. */
const BLENDS = {
  multiply: (below, above) => below * above,
  screen: (below, above) => 1 - (1 - below) * (1 - above),
  overlay: (below, above) => hardLight(above, below),
  darken: Math.min,
  lighten: Math.max,
  color_dodge: (below, above) => below && Math.min(1, below / (1 - above)),
  color_burn: (below, above) => (below === 1 ? 1 : 1 - Math.min(1, (1 - below) / above)),
  hard_light: hardLight,
  soft_light: (below, above) =>
    below + (2 * above - 1) * (above <= 0.5 ? below * (1 - below) : lighter(below) - below),
  difference: (below, above) => Math.abs(below - above),
  exclusion: (below, above) => below + above - 2 * below * above,
};

describe('composite', () => {
  // Under partial alpha, libvips departs from the W3C formulas in these and in the blends.
  const DEPARTURES = ['atop', 'dest_atop'];

  const NOT_COMPARED = ['saturate', 'hue', 'saturation', 'color', 'luminosity'];

  test.each(MODE_NAMES.filter((mode) => !NOT_COMPARED.includes(mode)))(
    '%s agrees with sharp',
    async (mode) => {
      const partial = !(mode in BLENDS) && !DEPARTURES.includes(mode);
      const top = noise(11, 19, partial ? 4 : 3, 2);
      for (const base of partial ? [noise(20, 40, 3), noise(20, 40, 4)] : [noise(11, 19, 3)]) {
        const [left, down] = partial ? [3, 17] : [0, 0];
        const reference = await bySharp(base, top, { blend: mode.replace('_', '-'), left, top: down });
        const result = await applyQuery(
          base,
          `composite=logo,mode=${mode},x=${left},y=${down}`,
          withSecond(top),
        );
        expect(maxDifference(asSeen(result), asSeen(reference))).toBeLessThanOrEqual(2);
      }
    },
  );

  test.each(Object.keys(BLENDS))(
    '%s follows the formula under partial alpha, in bytes and floats',
    async (mode) => {
      const [base, top] = [noise(30, 20, 4), noise(30, 20, 4, 2)];
      const expected = paint(30, 20, 4, (x, y) => {
        const [below, above] = [base, top].map((image) => pixelAt(image, x, y).map((level) => level / 255));
        const both = above[3] * below[3];
        const alpha = above[3] + below[3] - both;
        const colour = [0, 1, 2].map(
          (at) =>
            (above[3] - both) * above[at] +
            (below[3] - both) * below[at] +
            both * BLENDS[mode](below[at], above[at]),
        );
        return [...colour.map((value) => (255 * value) / alpha), 255 * alpha];
      });
      const query = `composite=logo,mode=${mode}`;
      expect(maxDifference(await applyQuery(base, query, withSecond(top)), expected)).toBeLessThanOrEqual(1);
      expect(
        maxDifference(asLevels(await applyQuery(asFloats(base), query, withSecond(top))), expected),
      ).toBeLessThan(0.51);
    },
  );

  test.each([
    ['add', [200, 204], [100, 102], [200, 255]],
    ['add', [200], [100], [255]],
    ['atop', [200, 204], [100, 102], [160, 204]],
    ['dest-atop', [200, 204], [100, 102], [180, 102]],
    ['saturate', [200, 204], [100, 102], [180, 255]],
    ['over,opacity=0.25', [200], [100], [175]],
    ['over', [200], [255, 0, 0, 51], [211, 160, 160]],
    ['over', [10, 20, 30], [110, 51], [30, 38, 46]],
  ])('%s of %j and %j is %j', async (mode, below, above, expected) => {
    expect(
      await samplesAfter(flat(1, 1, below), `composite=logo,${mode}`, withSecond(flat(1, 1, above))),
    ).toEqual(expected);
  });

  test.each([
    ['', {}],
    [',gravity=southeast', { gravity: 'southeast' }],
    [',gravity=north', { gravity: 'north' }],
    [',gravity=southeast,x=2,y=3', { left: 21, top: 28 }],
    [',x=-3,y=35', { left: -3, top: 35 }],
    [',tile=true,gravity=northwest', { tile: true, gravity: 'northwest' }],
  ])('places the source as sharp does with "%s"', async (args, options) => {
    const [base, top] = [noise(30, 40, 3), noise(7, 9, 4, 2)];
    const result = await applyQuery(base, `composite=logo${args}`, withSecond(top));
    expect(maxDifference(asSeen(result), asSeen(await bySharp(base, top, options)))).toBeLessThanOrEqual(1);
  });

  test('tiles in every direction from its place', async () => {
    const top = noise(5, 3, 1);
    const result = await applyQuery(flat(12, 20, [0]), 'composite=logo,tile=true,x=7,y=-1', withSecond(top));
    expect(
      maxDifference(
        result,
        paint(12, 20, 1, (x, y) => pixelAt(top, (x + 3) % 5, (y + 1) % 3)),
      ),
    ).toBe(0);
  });

  test('scales the source to a share of the width', async () => {
    const result = await applyQuery(
      flat(40, 40, [0]),
      'ops=composite(logo,scale=0.5),trim()',
      withSecond(flat(4, 2, [255])),
    );
    expect(result).toMatchObject({ width: 20, height: 10 });
  });

  test('takes a source that is larger than the image, or outside it', async () => {
    const top = withSecond(paint(5, 5, 1, (x, y) => [10 * y + x]));
    expect(await samplesAfter(flat(1, 1, [9]), 'composite=logo', top)).toEqual([22]);
    expect(await samplesAfter(flat(1, 1, [9]), 'composite=logo,x=50', top)).toEqual([9]);
    expect(await samplesAfter(flat(1, 1, [9]), 'composite=logo,dest_in,x=50', top)).toEqual([0, 0]);
  });
});

describe('substitute', () => {
  test('overwrites alpha too, and drops what falls outside', async () => {
    const patch = noise(4, 4, 4);
    const result = await applyQuery(flat(6, 20, [9]), 'substitute=logo,4,-1', withSecond(patch));
    expect(
      maxDifference(
        result,
        paint(6, 20, 4, (x, y) => (x >= 4 && y < 3 ? pixelAt(patch, x - 4, y + 1) : [9, 9, 9, 255])),
      ),
    ).toBe(0);
  });

  test('measures y from the top for the anchor bottom_left', async () => {
    const query = 'substitute=logo,0,0.5,relative=true,anchor=bottom_left';
    expect(await samplesAfter(flat(1, 4, [0]), query, withSecond(flat(1, 1, [7])))).toEqual([0, 7, 0, 0]);
  });
});
