import { expect } from 'vitest';
import { paint, random } from '../../support/images.js';
import { applyQuery, rawFile } from '../../support/raw.js';

export const flat = (width, height, pixel) => paint(width, height, pixel.length, () => pixel);

export function noise(width, height, channels, seed = 1) {
  const next = random(seed);
  return paint(width, height, channels, () => Array.from({ length: channels }, () => 255 * next()));
}

/** The same picture as floats, which the engine treats as it does a 16-bit file. */
export const asFloats = (image) => ({
  ...image,
  data: Float32Array.from(image.data, (level) => level / 255),
});

/** Floats on the scale of bytes, clamped but not rounded. */
export const asLevels = (image) => ({
  ...image,
  data: image.data.map((value) => 255 * Math.min(Math.max(value, 0), 1)),
});

/** One row of grey floats. */
export const greys = (...values) => ({
  width: values.length,
  height: 1,
  channels: 1,
  data: Float32Array.from(values),
});

export const withSecond = (image) => ({ inputs: { logo: rawFile(image) } });

/** The samples of a query's result. */
export const samplesAfter = async (image, query, options) => [
  ...(await applyQuery(image, query, options)).data,
];

export function expectClose(actual, expected, tolerance) {
  expect(actual).toHaveLength(expected.length);
  const errors = expected.map((value, index) => Math.abs(actual[index] - value));
  expect(Math.max(...errors), `${actual} against ${expected}`).toBeLessThanOrEqual(tolerance);
}
