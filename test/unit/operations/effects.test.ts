import { describe, expect, test } from 'vitest';
import { parseQuery } from '../../../src/query/parse.js';
import { maxDifference, paint, pixelAt } from '../../support/images.js';
import { applyQuery } from '../../support/raw.js';
import { expectClose, flat, noise, samplesAfter, withSecond } from './pixels.js';

const repaint = (image, change) =>
  paint(image.width, image.height, image.channels, (x, y) =>
    change(pixelAt(image, x, y), x, y).map((level) => Math.min(Math.max(level, 0), 255)),
  );
const range = (colour) => Math.max(...colour) - Math.min(...colour);

describe('hue', () => {
  test.each([
    [120, ([red, green, blue]) => [blue, red, green]],
    [-120, ([red, green, blue]) => [green, blue, red]],
    [180, (colour) => colour.map((level) => Math.max(...colour) + Math.min(...colour) - level)],
  ])('turns by %d degrees', async (degrees, turn) => {
    const image = noise(21, 9, 4);
    const expected = repaint(image, (pixel) => [...turn(pixel.slice(0, 3)), pixel[3]]);
    expect(maxDifference(await applyQuery(image, `hue=${degrees}`), expected)).toBe(0);
  });

  test('turns red through orange, and leaves grey', async () => {
    expect(await samplesAfter(flat(1, 1, [200, 0, 0]), 'hue=15')).toEqual([200, 50, 0]);
    expect(await samplesAfter(flat(1, 1, [70, 70, 70]), 'hue=15')).toEqual([70, 70, 70]);
  });
});

test('tint runs from black through the colour to white, and keeps grey', async () => {
  const ramp = paint(3, 1, 1, (x) => [[0, 54, 255][x]]);
  expectClose(await samplesAfter(ramp, 'tint=red'), [0, 0, 0, 255, 0, 0, 255, 255, 255], 1);
  const image = noise(20, 5, 3);
  expectClose(await samplesAfter(image, 'ops=tint(teal),gray()'), await samplesAfter(image, 'gray'), 1);
});

describe('convolve', () => {
  function plainly(image, weights, divisor, offset) {
    const side = Math.sqrt(weights.length);
    const near = (at, step, length) => Math.min(Math.max(at + step - (side - 1) / 2, 0), length - 1);
    return repaint(image, (pixel, x, y) =>
      pixel.map((_, channel) =>
        weights.reduce((sum, weight, index) => {
          const other = pixelAt(
            image,
            near(x, index % side, image.width),
            near(y, Math.floor(index / side), image.height),
          );
          return sum + (weight * other[channel]) / divisor;
        }, offset),
      ),
    );
  }

  test.each([
    [[0, -1, 0, -1, 5, -1, 0, -1, 0], '', 1, 0],
    [[1, 0, -1, 2, 0, -2, 1, 0, -1], ',offset=128', 1, 128],
    [[1, 2, 3, 4, 5, 6, 7, 8, 9], ',divisor=60', 60, 0],
    [[...Array(25).keys()], '', 300, 0],
  ])('%j%s follows the formula', async (weights, more, divisor, offset) => {
    for (const image of [noise(13, 37, 3), noise(9, 1, 1), noise(1, 2, 3)]) {
      const result = await applyQuery(image, `convolve=${weights}${more}`);
      expect(maxDifference(result, plainly(image, weights, divisor, offset))).toBeLessThanOrEqual(1);
    }
  });

  test('keeps alpha under weights that sum to 0, which may also be named', async () => {
    expect(await samplesAfter(flat(1, 1, [90, 200]), 'convolve=weights=0 1 0 1 -4 1 0 1 0')).toEqual([
      0, 200,
    ]);
  });

  test.each([
    ['convolve=1,2,3', /give 9 or 25 weights, not 3/],
    ['convolve=1,1,1,1,1,1,1,1,1,divisor=0', /cannot be 0/],
    ['convolve=1,1,1,1,,1,1,1,1,x', /expected numbers/],
  ])('refuses %s', (query, message) => expect(() => parseQuery(query)).toThrow(message));
});

describe('composite', () => {
  // From W3C Compositing and Blending Level 1, on the scale of bytes.
  const lum = ([red, green, blue]) => 0.3 * red + 0.59 * green + 0.11 * blue;
  const setSat = (colour, sat) =>
    colour.map((level) => range(colour) && ((level - Math.min(...colour)) * sat) / range(colour));
  function setLum(colour, grey) {
    const moved = colour.map((level) => level + grey - lum(colour));
    const [low, high] = [Math.min(...moved), Math.max(...moved)];
    const scale = low < 0 ? grey / (grey - low) : high > 255 ? (255 - grey) / (high - grey) : 1;
    return moved.map((level) => grey + (level - grey) * scale);
  }

  test.each([
    ['hue', (below, above) => setLum(setSat(above, range(below)), lum(below))],
    ['saturation', (below, above) => setLum(setSat(below, range(above)), lum(below))],
    ['colour', (below, above) => setLum(above, lum(below))],
    ['luminosity', (below, above) => setLum(below, lum(above))],
  ])('the blend %s follows the formula, also in grey', async (mode, blend) => {
    const [base, top] = [noise(30, 20, 3), noise(30, 20, 3, 2)];
    const expected = repaint(base, (below, x, y) => blend(below, pixelAt(top, x, y)));
    const query = `composite=logo,mode=${mode}`;
    expect(maxDifference(await applyQuery(base, query, withSecond(top)), expected)).toBeLessThanOrEqual(1);
    expect(await samplesAfter(flat(1, 1, [50]), query, withSecond(flat(1, 1, [200])))).toEqual([
      mode === 'luminosity' ? 200 : 50,
    ]);
  });

  test.each([
    ['x=1,y=1,w=3,h=2', '.......|.###...|.###...|.......|.......'],
    ['x=0,y=0,w=4', '####...|####...|.......|.......|.......'],
    ['x=0,y=0,h=3', '######.|######.|######.|.......|.......'],
    ['x=3,y=1,tile=true,along=x', '.......|#######|.......|.......|.......'],
    ['x=3,y=1,tile=true,along=y,gapy=2', '.......|...##..|.......|.......|...##..'],
    ['x=2,y=2,tile=true,gapx=1,gapy=1', '#.##.##|.......|#.##.##|.......|#.##.##'],
    ['x=-3,y=0,tile=true,along=x,gapx=4', '...##..|.......|.......|.......|.......'],
  ])('%s covers %s', async (args, map) => {
    const levels = await samplesAfter(
      flat(7, 5, [0]),
      `composite=logo,${args}`,
      withSecond(flat(2, 1, [255])),
    );
    expect(levels.map((level) => (level ? '#' : '.')).join('')).toBe(map.replaceAll('|', ''));
  });

  test.each([
    ['color=(s*sa%2Bd*da*(1-sa))/a', 'over', 4],
    ['alpha=sa%2Bda-sa*da', 'over', 4],
    ['color=s,alpha=sa*da', 'in', 4],
    ['color=s*d', 'multiply', 3],
    ['color=abs(s-d)', 'difference', 3],
  ])("the user's own %s is %s", async (args, mode, channels) => {
    const visible = (image) => repaint(image, (pixel) => pixel.map((level) => 64 + level * 0.7));
    const [base, top] = [visible(noise(9, 20, channels)), withSecond(visible(noise(9, 20, channels, 2)))];
    expectClose(
      await samplesAfter(base, `composite=logo,${args}`, top),
      await samplesAfter(base, `composite=logo,mode=${mode}`, top),
      1,
    );
  });

  test.each([
    ['color=x', /expected one of sa, da, a, s, d, pi/],
    ['alpha=s', /expected one of sa, da, pi/],
    ['color=s,mode=xor', /either mode or expressions/],
    ['w=4,scale=1', /either a size/],
  ])('refuses %s', (args, message) => expect(() => parseQuery(`composite=logo,${args}`)).toThrow(message));
});
