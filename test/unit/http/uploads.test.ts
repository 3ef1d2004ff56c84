import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import sharp from 'sharp';
import { afterAll, describe, expect, test } from 'vitest';
import { transformed } from '../../support/engine.js';
import { fromPixels, paint, random, scene } from '../../support/images.js';
import { PATIENCE } from '../../support/patience.js';
import { jsonOf, startServer } from '../../support/server.js';
import { bodyOf, metric, openUpload } from '../../support/sockets.js';

const server = await startServer({ maxBytes: 20e6, maxParts: 4 });
afterAll(() => server.close());

const photo = await fromPixels(scene(320, 240)).jpeg().toBuffer();
const logo = await fromPixels(scene(40, 40, 4))
  .png()
  .toBuffer();
const small = await transformed(photo, 'w=100');
const next = random(1);
/** Noise does not compress, so its output passes the spool's memory long before its upload ends. */
const large = await fromPixels(paint(1600, 1400, 3, () => [255 * next(), 255 * next(), 255 * next()]))
  .png({ compressionLevel: 0 })
  .toBuffer();
const largeResult = await transformed(large, 'effort=0');

describe('a raw body', () => {
  test.each([
    undefined,
    'application/x-www-form-urlencoded',
    'application/json',
    'text/plain',
    'image/png',
    'nonsense;;',
  ])('under the type %s', async (type) => {
    const { outgoing, response } = openUpload(
      server,
      '/v1/transform?w=100',
      type ? { 'content-type': type } : {},
    );
    outgoing.end(photo);
    expect((await response).headers).toMatchObject({
      'content-type': 'image/jpeg',
      'content-length': String(small.length),
      'x-content-type-options': 'nosniff',
    });
    expect(await bodyOf(response)).toEqual(small);
  });

  test('by PUT', async () => {
    expect((await server.api.put('/v1/transform?w=100').send(photo).expect(200)).body).toEqual(small);
  });

  test('is asked for with 100 Continue only if the request is good', async () => {
    const good = openUpload(server, '/v1/transform?w=100', { expect: '100-continue' });
    await once(good.outgoing, 'continue');
    good.outgoing.end(photo);
    expect(await bodyOf(good.response)).toEqual(small);

    const bad = openUpload(server, '/v1/transform', { expect: '100-continue', 'content-length': 30e6 });
    let continued = false;
    bad.outgoing.on('continue', () => (continued = true));
    expect([(await bad.response).statusCode, continued]).toEqual([413, false]);
  });
});

describe('multipart', () => {
  test('streams its first file part', async () => {
    const { body } = await server.api
      .post('/v1/transform?w=100')
      .field('note', 'hello')
      .attach('any', photo, 'a.jpg')
      .attach('more', logo, 'b.png')
      .expect(200);
    expect(body).toEqual(small);
  });

  test('takes second images in any order', async () => {
    const expected = await transformed(photo, 'composite=logo', { inputs: { logo } });
    const parts = [
      ['file', photo],
      ['logo', logo],
    ];
    for (const order of [parts, parts.toReversed()]) {
      expect((await server.postParts('/v1/transform?composite=logo', order).expect(200)).body).toEqual(
        expected,
      );
    }
  });

  test('makes a grid and an animation, even of parts with one name', async () => {
    const parts = [
      ['f', photo],
      ['f', logo],
      ['f', photo],
    ];
    const grid = await server.postParts('/v1/grid?columns=3&gap=2&cell=30x20&format=png', parts).expect(200);
    expect(await sharp(grid.body).metadata()).toMatchObject({ width: 98, height: 24 });
    const animation = await server
      .postParts('/v1/animate?w=32&delay=250&loop=2', parts)
      .expect('content-type', 'image/gif');
    expect(await sharp(animation.body).metadata()).toMatchObject({
      width: 32,
      delay: [250, 250, 250],
      loop: 2,
    });
  });

  test.each([
    ['?composite=logo', [['file', photo]], 400, /no file part of that name/],
    ['?composite=logo', [['logo', logo]], 400, /no file part for the image/],
    ['?composite=a', [...'abcde'].map((name) => [name, logo]), 413, /SCANLINE_MAX_PARTS/],
  ])('says what is wrong with the parts for %s', async (query, parts, status, detail) => {
    expect(jsonOf(await server.postParts(`/v1/transform${query}`, parts).expect(status)).detail).toMatch(
      detail,
    );
  });

  test.each(['multipart/form-data', 'multipart/form-data; boundary=b'])(
    'refuses a broken body under %s',
    async (type) => {
      const body = Buffer.concat([
        Buffer.from('--b\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\n'),
        photo.subarray(0, 900),
      ]);
      for (const query of ['', '?composite=logo']) {
        const response = await server.api
          .post(`/v1/transform${query}`)
          .set('content-type', type)
          .send(body)
          .expect(400);
        expect(response.body.detail).toMatch(/multipart body is malformed/);
      }
    },
  );
});

describe('when the response starts', () => {
  test("by default, not before the upload's last byte", async () => {
    const { outgoing, response } = openUpload(server, '/v1/transform?effort=0');
    await new Promise((resolve) => outgoing.write(large.subarray(0, -1), resolve));
    expect(await Promise.race([response, sleep(400, 'not yet')])).toBe('not yet');
    outgoing.end(large.subarray(-1));
    expect((await bodyOf(response)).equals(largeResult)).toBe(true);
  });

  test('with duplex, at once, and the upload goes on while the client is not reading', async () => {
    const { outgoing, response } = openUpload(server, '/v1/transform?effort=0&duplex=true');
    outgoing.write(large.subarray(0, 1e6));
    expect((await response).statusCode).toBe(200);
    await once(outgoing.end(large.subarray(1e6)), 'finish');
    expect((await bodyOf(response)).equals(largeResult)).toBe(true);
  });

  test.each([
    ['/v1/info', photo.subarray(0, 700), 200],
    ['/v1/info', logo.subarray(0, 33), 200],
    ['/v1/transform', Buffer.from('<!doctype html><html>'.repeat(500)), 415],
  ])('%s answers before the upload ends', async (path, start, status) => {
    const { outgoing, response } = openUpload(server, path);
    outgoing.write(start);
    expect((await response).statusCode).toBe(status);
    outgoing.destroy();
  });

  test('a failure after the headers cuts the connection', async () => {
    const { outgoing, response } = openUpload(server, '/v1/transform?effort=0&duplex=true');
    outgoing.write(large.subarray(0, 3e6));
    expect((await response).statusCode).toBe(200);
    outgoing.end();
    await expect(bodyOf(response)).rejects.toThrow(/aborted/);
  });

  test('lenient says in a header what it had to do', async () => {
    await server
      .post('/v1/transform?lenient=true', photo.subarray(0, 3000))
      .expect(200)
      .expect('scanline-warning', 'truncated');
    expect(
      (await server.post('/v1/transform?lenient=true', photo)).headers['scanline-warning'],
    ).toBeUndefined();
  });
});

test.each(['uploading', 'downloading'])(
  'a client that leaves while %s frees its job and memory',
  async (stage) => {
    const { outgoing, response } = openUpload(server, '/v1/transform?scale=3&effort=0');
    if (stage === 'uploading') outgoing.write(large.subarray(0, 1e5));
    else await Promise.all([outgoing.end(await fromPixels(scene(1500, 1500)).jpeg().toBuffer()), response]);
    await expect.poll(() => metric(server, 'planned_memory_bytes'), PATIENCE).toBeGreaterThan(0);
    outgoing.destroy();
    await expect
      .poll(
        async () => [await metric(server, 'running_jobs'), await metric(server, 'planned_memory_bytes')],
        PATIENCE,
      )
      .toEqual([0, 0]);
  },
);

test('a chunked upload is refused once it passes the byte limit', async () => {
  const { outgoing, response } = openUpload(server, '/v1/transform');
  outgoing.end(Buffer.concat([photo, Buffer.alloc(21e6)]));
  expect(JSON.parse(await bodyOf(response))).toMatchObject({
    status: 413,
    detail: expect.stringContaining('SCANLINE_MAX_BYTES'),
  });
});
