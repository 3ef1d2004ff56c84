import { statSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { createHmac } from 'node:crypto';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sign } from '../../../src/query/signature.js';
import { transformed } from '../../support/engine.js';
import { fromPixels, scene } from '../../support/images.js';
import { folderWith, get, serviceWith } from '../../support/origin.js';
import { jsonOf } from '../../support/server.js';
import { metric } from '../../support/sockets.js';

const [photo, other] = await Promise.all(
  [1, 2].map((seed) =>
    fromPixels(scene(400, 300, 3, seed))
      .jpeg()
      .toBuffer(),
  ),
);
const logo = await fromPixels(scene(20, 20, 4))
  .png()
  .toBuffer();
const thumbnail = await transformed(photo, 'w=50');
const CAT = '/v1/image/photos/cat.jpg';

async function serve(files = {}, settings = {}) {
  const folder = folderWith({ 'cat.jpg': photo, 'logo.png': logo, ...files });
  return { folder, server: await serviceWith({ sources: { photos: folder.url }, ...settings }) };
}

function lasting(headers) {
  const passing = ['date', 'x-request-id', 'server-timing', 'cache-status'];
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !passing.includes(name)));
}

test('a result is made once, however its query is spelled, and HEAD has the headers of GET', async () => {
  const { server } = await serve();
  const head = await get(server, `${CAT}?w=50&q=80`, {}, { method: 'HEAD' });
  const hit = await get(server, `${CAT}?quality=80&v=7&WIDTH=50`);
  expect(head.headers['cache-status']).toBe('Scanline; fwd=miss');
  expect(hit.headers).toMatchObject({
    'cache-status': 'Scanline; hit',
    'cache-control': 'public, max-age=86400',
    'content-type': 'image/jpeg',
    'x-content-type-options': 'nosniff',
    etag: expect.stringMatching(/^"\w+"$/),
  });
  expect(lasting(head.headers)).toEqual(lasting(hit.headers));
  expect([head.body.length, hit.body]).toEqual([0, thumbnail]);
  expect(await metric(server, 'cache_total{result="hit"}')).toBe(1);
  expect(jsonOf(await get(server, '/v1/info/photos/cat.jpg'))).toMatchObject({ width: 400, height: 300 });

  const named = await get(server, `${CAT}?w=50&download=${encodeURIComponent('猫')}`);
  expect(named.headers['content-disposition']).toContain("filename*=UTF-8''%E7%8C%AB.jpg");
});

test('preconditions are answered without making the result', async () => {
  const { server } = await serve({}, { cache: 'off' });
  const path = `${CAT}?w=50&format=auto`;
  const { headers } = await get(server, path);
  const { etag, vary, 'last-modified': date } = headers;
  const earlier = new Date(Date.parse(date) - 1000).toUTCString();
  for (const condition of [{ 'if-none-match': `"x", W/${etag}` }, { 'if-modified-since': date }]) {
    expect(await get(server, path, condition)).toMatchObject({
      status: 304,
      headers: { etag, vary, 'last-modified': date, 'cache-control': headers['cache-control'] },
    });
  }
  for (const condition of [{ 'if-match': `W/${etag}` }, { 'if-unmodified-since': earlier }]) {
    expect((await get(server, path, condition)).status).toBe(412);
  }
  expect(await metric(server, 'cache_total{result="bypass"}')).toBe(1);
  for (const condition of [
    { 'if-none-match': '"x"', 'if-modified-since': date },
    { 'if-modified-since': earlier },
    { 'if-modified-since': 'never' },
    { 'if-match': etag },
  ]) {
    expect((await get(server, path, condition)).status).toBe(200);
  }
  expect(vary).toBe('Accept');
  expect(await get(server, path, { accept: 'image/png', 'if-none-match': etag })).toMatchObject({
    status: 200,
    headers: { 'content-type': 'image/png' },
  });
});

test.each([
  ['a cached result', {}],
  ['a result too large for the cache', { cacheBytes: 100_000 }],
])('%s is sent whole and in ranges', async (_, settings) => {
  const { server } = await serve({}, settings);
  const path = `${CAT}?format=bmp`;
  const whole = await transformed(photo, 'format=bmp');
  const size = whole.length;
  const { body, headers } = await get(server, path);
  expect(body.equals(whole)).toBe(true);
  for (const [range, start, end] of [
    ['0-1', 0, 2],
    ['300000-', 300_000, size],
    ['-10', size - 10, size],
    ['5-9999999', 5, size],
  ]) {
    const part = await get(server, path, { range: `bytes=${range}`, 'if-range': headers.etag });
    expect([part.status, part.headers['content-range']]).toEqual([206, `bytes ${start}-${end - 1}/${size}`]);
    expect(part.body.equals(whole.subarray(start, end))).toBe(true);
    expect(part.headers['cache-status']).toBe(settings.cacheBytes ? 'Scanline; fwd=miss' : 'Scanline; hit');
  }
  expect(await get(server, path, { range: `bytes=${size}-` })).toMatchObject({
    status: 416,
    headers: { 'content-range': `bytes */${size}` },
  });
  for (const ignored of [
    { range: 'bytes=9-1' },
    { range: 'bytes=0-1,5-6' },
    { range: 'bytes=0-1', 'if-range': '"old"' },
  ]) {
    expect((await get(server, path, ignored)).status).toBe(200);
  }
});

test('a replaced original or overlay gives a new result, even with the old date', async () => {
  const { server, folder } = await serve();
  const path = `${CAT}?w=50&composite=photos/logo.png`;
  const expected = (file, overlay) => transformed(file, 'w=50&composite=logo', { inputs: { logo: overlay } });
  let { etag } = (await get(server, path)).headers;
  for (const [name, original, overlay] of [
    ['cat.jpg', other, logo],
    ['logo.png', other, other],
  ]) {
    const { atime, mtime } = statSync(join(folder.path, name));
    writeFileSync(join(folder.path, name), other);
    utimesSync(join(folder.path, name), atime, mtime);
    const { body, headers } = await get(server, path, { 'if-none-match': etag });
    expect(body).toEqual(await expected(original, overlay));
    ({ etag } = headers);
  }
  expect((await server.post('/v1/transform?w=50&composite=photos/logo.png', photo)).body).toEqual(
    await expected(photo, other),
  );
});

test('paths are decoded once, and none leaves the folder', async () => {
  const names = ['100%.jpg', 'a%41.jpg', 'été 1+1/猫 #?.jpg', 'x..y;z.jpg', `${'long/'.repeat(40)}a.jpg`];
  const folder = folderWith({
    'secret.jpg': photo,
    'photos-private/secret.jpg': photo,
    ...Object.fromEntries(['cat.jpg', ...names].map((name) => [`photos/${name}`, photo])),
  });
  const link = (target, name) => symlinkSync(join(folder.path, target), join(folder.path, name));
  link('secret.jpg', 'photos/out.jpg');
  link('photos-private', 'photos/private');
  link('photos/cat.jpg', 'photos/in.jpg');
  link('photos', 'current');
  const server = await serviceWith({ sources: { photos: `${folder.url}/current` } });
  for (const name of [...names, 'in.jpg']) {
    const path = name.split('/').map(encodeURIComponent).join('/');
    expect((await get(server, `/v1/image/photos/${path}?w=50`)).body).toEqual(thumbnail);
  }
  const outside = [
    '../secret.jpg',
    '%2e%2e/secret.jpg',
    '..%2Fsecret.jpg',
    '%252e%252e/secret.jpg',
    '..%5Csecret.jpg',
  ];
  const absent = [
    'out.jpg',
    'private/secret.jpg',
    'cat.jpg%00',
    'cat.jpg/',
    'long',
    'none.jpg',
    'aA.jpg',
    '',
  ];
  for (const path of [
    ...[...outside, ...absent].map((name) => `photos/${name}`),
    'photos',
    'constructor/cat.jpg',
  ]) {
    for (const url of [`/v1/image/${path}`, `/v1/info/${path}`, `${CAT}?composite=${path}`]) {
      const { status, headers, body } = await get(
        server,
        url,
        url.includes('info') ? {} : { 'if-none-match': '*' },
      );
      expect([url, status, headers['cache-control']]).toEqual([url, 404, 'no-store']);
      expect(String(body)).not.toContain(folder.path);
    }
  }
});

test('errors and partial results are never cached', async () => {
  const { server } = await serve(
    { 'cut.jpg': photo.subarray(0, 5000), 'big.jpg': Buffer.concat([photo, Buffer.alloc(100_000)]) },
    { maxBytes: 100_000 },
  );
  for (let round = 0; round < 2; round++) {
    const refused = await get(server, '/v1/image/photos/cut.jpg');
    expect([refused.status, refused.headers.etag, refused.headers['cache-control']]).toEqual([
      422,
      undefined,
      'no-store',
    ]);
    expect((await get(server, '/v1/image/photos/cut.jpg?lenient=true')).headers).toMatchObject({
      'scanline-warning': 'truncated',
      'cache-status': 'Scanline; fwd=miss',
      'cache-control': 'no-store',
    });
  }
  expect(jsonOf(await get(server, '/v1/image/photos/big.jpg')).detail).toContain('SCANLINE_MAX_BYTES');
});

test('with signing on, only a signed and unexpired URL reaches a source', async () => {
  const { server } = await serve({}, { signingKeys: ['new', 'old'] });
  const statusOf = async (path) => (await get(server, path)).status;
  const byHand = createHmac('sha256', 'old').update(`${CAT}?crop=0%2C0%2C9%2C9&w=5`).digest('base64url');
  const signed = sign(`${CAT}?w=50`, 'new');
  const soon = Math.floor(Date.now() / 1000) + 100;
  for (const path of [
    signed,
    `${signed}&utm_source=mail`,
    `${CAT}?w=5&s=${byHand}&crop=0,0,9,9`,
    sign('/v1/info/photos/cat.jpg', 'old'),
  ]) {
    expect(await statusOf(path)).toBe(200);
  }
  for (const path of [
    `${CAT}?w=50`,
    '/v1/image/photos/none.jpg',
    '/v1/info/photos/cat.jpg',
    `${signed}&composite=photos/logo.png`,
    signed.replace('cat.jpg', 'logo.png'),
    sign(`${CAT}?w=50`, 'retired'),
    sign(`${CAT}?w=50&expires=${soon - 200}`, 'new'),
    sign(`/v1/info/photos/cat.jpg?expires=${soon - 200}`, 'new'),
  ]) {
    expect([path, await statusOf(path)]).toEqual([path, 403]);
  }
  const expiring = await get(server, sign(`${CAT}?w=50&expires=${soon}`, 'new'));
  expect(expiring.headers['cache-control']).toMatch(/^public, max-age=(\d\d|100)$/);
  await server.post('/v1/transform?composite=photos/logo.png', photo).expect(400);
});

test('presets-only mode holds on these routes too', async () => {
  const { server } = await serve({}, { presets: { thumb: 'w=50' }, presetsOnly: true });
  expect((await get(server, `${CAT}?preset=thumb`)).body).toEqual(thumbnail);
  for (const path of [CAT, `${CAT}?preset=thumb&w=51`, '/v1/info/photos/cat.jpg?detail=full']) {
    expect((await get(server, path)).status).toBe(403);
  }
});

test('a source that is no folder stops the start', async () => {
  await expect(serviceWith({ sources: { photos: `${folderWith({}).url}/none` } })).rejects.toThrow(
    /SCANLINE_SOURCES.*"photos".*not a folder/,
  );
});
