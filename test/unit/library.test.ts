import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import {
  animate,
  createServer,
  defineOperation,
  grid,
  imageUrl,
  mapSamples,
  probe,
  sign,
  srcset,
  transform,
} from '../../src/index.js';
import { checkSignature } from '../../src/query/signature.js';
import { parseTarget } from '../../src/query/target.js';
import { scratchFolder } from '../support/command.js';
import { chunked, transformed } from '../support/engine.js';
import { fromPixels, pixelAt, pixelsOf, scene } from '../support/images.js';

const photo = await fromPixels(scene(120, 80)).jpeg().toBuffer();

function photoUrl() {
  const url = pathToFileURL(join(scratchFolder(), 'photo.jpg'));
  writeFileSync(url, photo);
  return url;
}

test.each([
  ['a buffer', () => photo],
  ['an ArrayBuffer', () => Uint8Array.from(photo).buffer],
  ['a Node stream', () => Readable.from(chunked(photo, [100]))],
  ['a Blob', () => new Blob([photo])],
  ['a file URL', photoUrl],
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

test('a result can be had as a buffer twice, but not after its stream', async () => {
  const result = await transform(photo, new URLSearchParams({ w: '30' }));
  expect([await result.toBuffer(), await result.toBuffer()]).toEqual(
    Array(2).fill(await transformed(photo, 'w=30')),
  );
  const streamed = await transform(photo, 'w=30');
  await buffer(streamed.stream);
  await expect(streamed.toBuffer()).rejects.toThrow('already read');
});

test('a misspelt option is refused, and any other stranger is warned of', async () => {
  await expect(transform(photo, '', { limit: {} })).rejects.toThrow('Did you mean "limits"?');
  await expect(probe(photo, { limits: { maxbytes: 1 } })).rejects.toThrow('Did you mean "maxBytes"?');
  await expect(createServer({ apiKey: ['secret'] })).rejects.toThrow('Did you mean "apiKeys"?');
  expect(() => imageUrl('a/b.jpg', {}, { keys: 'k' })).toThrow('Did you mean "key"?');
  const [[warning]] = await Promise.all([once(process, 'warning'), probe(photo, { requestId: 7 })]);
  expect(warning.message).toContain('"requestId"');
});

test('grid and animate take inputs of any kind', async () => {
  const inputs = () => [photoUrl(), new Blob([photo]), Readable.from([photo])];
  expect(await probe(await (await grid(inputs(), { columns: 3, gap: 2 })).toBuffer())).toMatchObject({
    width: 368,
    height: 84,
  });
  const film = await animate([...inputs().slice(2), await transformed(photo, 'invert')], 'delay=70');
  expect(await probe(await film.toBuffer(), { detail: 'full' })).toMatchObject({
    format: 'gif',
    delays: [70, 70],
  });
});

test('a prefix that a proxy strips is not signed', () => {
  const url = imageUrl(
    'a/b.jpg',
    { w: 3 },
    { base: 'https://example.com/img/', key: 'k', stripsPrefix: true },
  );
  expect(url).toBe(`https://example.com/img${sign('/v1/image/a/b.jpg?w=3', 'k')}`);
});

test('srcset lists widths in proportion, or ratios', () => {
  expect(srcset('a/b.jpg', { w: 400, h: 300 }, { widths: [200, 800] })).toBe(
    '/v1/image/a/b.jpg?h=150&w=200 200w, /v1/image/a/b.jpg?h=600&w=800 800w',
  );
  expect(srcset('a/b.jpg', 'w=40', { ratios: [1, 2], key: 'k' })).toBe(
    [1, 2].map((dpr) => `${imageUrl('a/b.jpg', { w: 40, dpr }, { key: 'k' })} ${dpr}x`).join(', '),
  );
});

test('a small result shares its memory with nothing else', async () => {
  const result = await (await transform(photo, 'w=8&format=png')).toBuffer();
  expect(result.buffer.byteLength).toBe(result.length);
});
