import { expect, test } from 'vitest';
import { instantiateDav1d } from '../../../src/formats/avif/read/library.js';
import {
  DIRECTION_PLACE,
  substituteKernels,
  TRANSFORM_PLACES,
} from '../../../src/formats/avif/read/substitutes.js';
import { compileBinary, locatePackageFile } from '../../../src/library-codecs/binary.js';
import { random } from '../../support/images.js';

// Each of our kernels must do to the bit what the library's function does that it replaces.

const instance = await instantiateDav1d();
const { library, memory, exports } = instance;
const table = Object.values(exports).find((value) => value instanceof WebAssembly.Table);
const originals = Array.from({ length: table.length }, (_, place) => table.get(place));
substituteKernels(instance);

const STRIDE = 80;
const [SAMPLE_BYTES, COEFFICIENTS] = [66 * STRIDE, 32 * 32];
const [samplesAt, coefficientsAt] = [SAMPLE_BYTES, 2 * COEFFICIENTS].map((bytes) => library._malloc(bytes));
const samples = new Uint8Array(memory.buffer, samplesAt, SAMPLE_BYTES);
const coefficients = new Int16Array(memory.buffer, coefficientsAt, COEFFICIENTS);
const next = random(3);

/** What the library's function and ours each give and leave behind, from the same start. */
function bothAt(place, ...args) {
  const before = [samples.slice(), coefficients.slice()];
  expect(table.get(place)).not.toBe(originals[place]);
  return [originals[place], table.get(place)].map((run) => {
    samples.set(before[0]);
    coefficients.set(before[1]);
    return `${run(samplesAt, STRIDE, ...args)} ${samples.join()} ${coefficients.join()}`;
  });
}

test.each(Object.entries(TRANSFORM_PLACES))('the transforms of %s', (size, places) => {
  const count = size.split('x').reduce((product, side) => product * Math.min(side, 32), 1);
  for (const place of places) {
    for (const coded of [1, 1, 2, 3, 9, count / 4, count, count]) {
      samples.set(samples.map(() => 256 * next()));
      coefficients.fill(0);
      // A valid stream keeps every step within 16 bits.
      const level = () => ((2 * next() - 1) * 9000) / Math.sqrt(coded);
      coefficients[0] = level();
      for (let more = 1; more < coded; more++) coefficients[Math.floor(next() * count)] = level();
      const [theirs, ours] = bothAt(place, coefficientsAt, coded === 1 ? 0 : count - 1);
      expect(ours === theirs, `place ${place}, ${coded} coded`).toBe(true);
    }
  }
});

test('the direction and variance of a block', () => {
  const found = new Set();
  for (let round = 0; round < 400; round++) {
    const [angle, contrast, noise] = [Math.PI * next(), 300 * next(), 256 * next() ** 3];
    for (let at = 0; at < 8 * STRIDE; at++) {
      const along = (at % STRIDE) * Math.cos(angle) + Math.floor(at / STRIDE) * Math.sin(angle);
      const level = round < 2 ? 255 * round : 128 + contrast * Math.sin(along) + noise * (next() - 0.5);
      samples[at] = Math.min(Math.max(level, 0), 255);
    }
    const [theirs, ours] = bothAt(DIRECTION_PLACE, coefficientsAt);
    expect(ours === theirs, `round ${round}`).toBe(true);
    found.add(ours[0]);
  }
  expect(found.size).toBe(8);
});

test('a binary with another digest is refused', () =>
  expect(
    compileBinary(locatePackageFile('ogv/dist/ogv-decoder-video-av1-wasm.wasm'), [], 'ab'),
  ).rejects.toThrow(/not the version/));
