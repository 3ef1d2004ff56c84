import { createHmac } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { defineOperation, imageUrl, mapSamples, probe, sign, transform } from '../../src/index.js';
import { checkSignature } from '../../src/query/signature.js';
import { parseTarget } from '../../src/query/target.js';
import { chunked, transformed } from '../support/engine.js';
import { fromPixels, pixelAt, pixelsOf, scene } from '../support/images.js';

const photo = await fromPixels(scene(120, 80)).jpeg().toBuffer();

test.each([
  ['a buffer', () => photo],
  ['an ArrayBuffer', () => Uint8Array.from(photo).buffer],
  ['a Node stream', () => Readable.from(chunked(photo, [100]))],
  ['a web stream', () => new Blob([photo]).stream()],
])('transform and probe take %s', async (_, input) => {
  const result = await transform(input(), { w: 30, format: 'png', ops: ['flip(h)', 'gray()'] });
  expect(result).toMatchObject({ format: 'png', mime: 'image/png', width: 30, height: 20 });
  expect(await buffer(result.stream)).toEqual(await transformed(photo, 'w=30&format=png&ops=flip(h),gray()'));
  expect(await probe(input())).toMatchObject({ format: 'jpeg', width: 120, height: 80 });
});

test('transform takes plugins, second images, limits and a signal', async () => {
  const black = defineOperation({
    name: 'black',
    summary: '',
    args: {},
    plan: (input) => mapSamples(input, () => 0),
  });
  const result = await transform(photo, 'composite=logo&black', {
    plugins: [black],
    inputs: { logo: photo },
  });
  expect(pixelAt(await pixelsOf(await result.toBuffer()), 5, 5)).toEqual([0, 0, 0]);
  await expect(transform(photo, '', { limits: { maxPixels: 9 } })).rejects.toMatchObject({
    code: 'too_large',
  });
  await expect(transform(photo, '', { signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: 'AbortError',
  });
});

test('a signature is the HMAC of the raw path and the sorted, re-encoded parameters', () => {
  const expected = createHmac('sha256', 'key')
    .update('/v1/image/a/b%20c.jpg?ops=crop(1%2C2%2C3%2C4)&title=x%20y&w=3')
    .digest('base64url');
  const signed = sign(
    'https://cdn.example/v1/image/a/b c.jpg?w=3&title=x+y&utm_id=7&ops=crop(1,2,3,4)&s=stale',
    'key',
  );
  expect(new URL(signed).searchParams.getAll('s')).toEqual([expected]);
});

test('imageUrl escapes and signs, and a signed URL cannot be changed', () => {
  expect(
    imageUrl('photos/a b#.jpg', { w: 3, fit: undefined, blur: 2 }, { base: 'https://cdn.example/' }),
  ).toBe('https://cdn.example/v1/image/photos/a%20b%23.jpg?blur=2&w=3');
  const url = imageUrl('photos/cat.jpg', { w: 3 }, { key: 'old' });
  expect(() => checkSignature(parseTarget(`${url}&utm_source=mail`), ['new', 'old'])).not.toThrow();
  for (const changed of [`${url}&h=9`, url.replace('cat', 'dog'), url.slice(0, -1), url.split('&')[0]]) {
    expect(() => checkSignature(parseTarget(changed), ['new', 'old'])).toThrow(
      expect.objectContaining({ code: 'forbidden' }),
    );
  }
});
