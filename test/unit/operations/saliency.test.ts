import { expect, test } from 'vitest';
import { saliencyOf } from '../../../src/operations/geometry/saliency.js';
import { scene } from '../../support/images.js';
import { noise } from './pixels.js';

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** Each cell is the mean of `reads` by `reads` evenly spaced pixels, laid over middle grey. */
function plainCells({ width, height, channels, data }, across, down, reads) {
  const colourAt = (column, row, channel) => {
    const x = Math.floor(((column + 0.5) * width) / (across * reads));
    const at = (Math.floor(((row + 0.5) * height) / (down * reads)) * width + x) * channels;
    const opacity = channels % 2 ? 1 : data[at + channels - 1] / 255;
    return (opacity * data[at + (channels > 2 ? channel : 0)]) / 255 + (1 - opacity) / 2;
  };
  const places = Array.from({ length: reads ** 2 }, (_, read) => [read % reads, Math.floor(read / reads)]);
  return Array.from({ length: across * down }, (_, cell) => {
    const [left, top] = [(cell % across) * reads, Math.floor(cell / across) * reads];
    return [0, 1, 2].map((channel) => mean(places.map(([x, y]) => colourAt(left + x, top + y, channel))));
  });
}

function plainScores(cells, width, height) {
  const greys = cells.map(([red, green, blue]) => 0.2126 * red + 0.7152 * green + 0.0722 * blue);
  const usual = [0, 2].map((channel) => mean(cells.map((cell) => cell[channel])) - mean(greys));
  const within = (place, length) => Math.min(Math.max(place, 0), length - 1);
  const greyAt = (x, y) => greys[within(y, height) * width + within(x, width)];
  return cells.map(([red, green, blue], cell) => {
    const [x, y, grey] = [cell % width, Math.floor(cell / width), greys[cell]];
    const edge = Math.abs(
      grey - mean([greyAt(x - 1, y), greyAt(x + 1, y), greyAt(x, y - 1), greyAt(x, y + 1)]),
    );
    const saturation = Math.max(red, green, blue) - Math.min(red, green, blue);
    const skin = red < 0.2 || blue > green ? 0 : 1 - Math.hypot(green / red - 0.73, blue / red - 0.6) / 0.2;
    const unusual = Math.min(4 * Math.hypot(red - grey - usual[0], blue - grey - usual[1]), 1);
    return edge + (0.25 * saturation + 0.6 * Math.max(skin, 0)) * unusual;
  });
}

test.each([1, 2, 3, 4])(
  'the scores of %d channels follow the formula, as bytes and as floats',
  (channels) => {
    for (const [image, width, height, reads] of [
      [noise(31, 17, channels), 31, 17, 1],
      [scene(500, 125, channels), 96, 24, 4],
    ]) {
      const expected = plainScores(plainCells(image, width, height, reads), width, height);
      const floats = new Uint8Array(Float32Array.from(image.data, (level) => level / 255).buffer);
      for (const [layout, data] of Object.entries({ bytes: image.data, float: floats })) {
        const { scores, ...size } = saliencyOf({ shape: { ...image, depth: 8, layout }, data, delay: 0 });
        expect(size).toEqual({ width, height });
        expect(Math.max(...expected.map((score, cell) => Math.abs(score - scores[cell])))).toBeLessThan(1e-4);
      }
    }
  },
);
