import sharp from 'sharp';
import { expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';

const BROWSER = ['avif', 'webp', 'jpeg', 'png', 'gif'];
const toon = fixture('bytes/toon.gif');
const auto = (file, query, options) => run(file, `format=auto&${query}`, { accepted: BROWSER, ...options });

test.each([
  ['bytes/toon.gif', 'w=250', 'gif'],
  ['bytes/toon.gif', 'w=120&frames=0-1', 'gif'],
  ['bytes/screen.gif', 'w=200', 'webp'],
])('%s with %s is sent as %s, which is the smaller', async (name, query, format) => {
  const file = fixture(name);
  const gif = await transformed(file, `${query}&format=gif`);
  const webp = await transformed(file, `${query}&format=webp&q=medium`);
  const result = await auto(file, query);
  expect(result.format.name).toBe(format);
  expect(result.data.length).toBe(Math.min(gif.length, webp.length));
});

test('a cartoon whose outline a resize has smoothed stays WebP, which can show that', async () => {
  const cutOut = await transformed(toon, 'round=20&format=gif');
  const { format, data } = await auto(cutOut, 'w=250');
  expect(format.name).toBe('webp');
  expect((await transformed(cutOut, 'w=250&format=gif')).length).toBeLessThan(data.length);
});

test('an animation that is too long to hold is judged by its start, and keeps all its frames', async () => {
  const large = await transformed(toon, 'w=600&h=600&fit=fill&filter=point&format=gif');
  const { data, format } = await auto(large, 'w=560');
  expect(format.name).toBe('gif');
  expect(data.equals(await transformed(large, 'w=560&format=gif'))).toBe(true);
  expect((await sharp(data).metadata()).pages).toBe(24);
});

test.each([
  ['a client that does not take GIF', '', { accepted: ['webp'] }],
  ['a high quality', 'q=high', {}],
  ['an operation that makes new colours', 'blur=2', {}],
  ['a duplex request', '', { duplex: true }],
  ['a job with little memory', '', { limits: { ...DEFAULT_LIMITS, maxJobMemory: 64 << 20 } }],
])('GIF is not tried for %s', async (_name, query, options) => {
  expect((await auto(toon, `w=120&${query}`, options)).format.name).toBe('webp');
});
