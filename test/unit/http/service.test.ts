import { readFileSync } from 'node:fs';
import Fastify from 'fastify';
import sharp from 'sharp';
import { afterAll, describe, expect, test } from 'vitest';
import { fastifyScanline } from '../../../dist/index.js';
import { loadConfig, SETTING_NAMES, unknownSettings } from '../../../src/config/config.js';
import { acceptedFormats } from '../../../src/http/shared/negotiate.js';
import { fromPixels, scene } from '../../support/images.js';
import { jsonOf, startServer } from '../../support/server.js';

const server = await startServer({ maxPixels: 1e6 });
afterAll(() => server.close());
const photo = await fromPixels(scene(64, 48)).jpeg().toBuffer();

function withSize(jpeg, side) {
  const copy = Buffer.from(jpeg);
  copy.writeUInt32BE(side * 0x10001, copy.indexOf('\xff\xc0', 0, 'latin1') + 5);
  return copy;
}

test.each([
  ['/v1/transform?wdth=3', photo, 400, 'invalid_query', /Did you mean "width"/],
  ['/v1/transform', Buffer.alloc(0), 400, 'invalid_request', /empty/],
  ['/v1/%zz', photo, 400, 'invalid_request', /percent-encoded/],
  ['/v1/grid', photo, 400, 'invalid_request', /multipart/],
  ['/v2/transform', photo, 404, 'not_found', /no route POST/],
  [
    '/v1/transform',
    withSize(photo, 60_000),
    413,
    'too_large',
    /60000x60000.*1000000 \(SCANLINE_MAX_PIXELS\)/,
  ],
  ['/v1/transform', Buffer.from('%!PS-Adobe and so on'), 415, 'unsupported_format', /PostScript/],
  ['/v1/transform', photo.subarray(0, 500), 422, 'corrupt_image', /truncated/],
  ['/v1/transform?crop=99,99,5,5', photo, 422, 'cannot_apply', /64x48/],
])('%s is a problem (%#)', async (path, body, status, code, detail) => {
  const response = await server
    .post(path, body)
    .expect(status)
    .expect('content-type', /^application\/problem\+json/);
  expect(jsonOf(response)).toMatchObject({ status, code, detail: expect.stringMatching(detail) });
  expect(response.headers['cache-control']).toBe('no-store');
});

test('a request id is made up, or passed on if it is plain', async () => {
  await server.api
    .get('/healthz')
    .expect(200)
    .expect('x-request-id', /^[\da-f-]{36}$/);
  await server.api
    .get('/readyz')
    .set('x-request-id', 'trace-7')
    .expect(200)
    .expect('x-request-id', 'trace-7');
  await server.api
    .get('/readyz')
    .set('x-request-id', '<b>')
    .expect('x-request-id', /^[\da-f-]{36}$/);
});

test.each([
  [undefined, ['jpeg', 'png', 'gif']],
  ['image/avif,image/webp,image/apng,image/*,*/*;q=0.8', ['avif', 'webp', 'jpeg', 'png', 'gif']],
  ['image/avif;q=0.5, image/webp', ['webp', 'avif']],
  ['image/webp;q=0,image/jpeg;q=0,*/*', ['png', 'gif']],
])('Accept: %s', (accept, formats) => expect(acceptedFormats(accept)).toEqual(formats));

test('format=auto varies with Accept', async () => {
  await server
    .post('/v1/transform?format=auto', photo)
    .set('accept', 'image/png')
    .expect('content-type', 'image/png')
    .expect('vary', 'Accept');
});

test.each([
  ['', 'attachment; filename=image.jpg'],
  ['a%0D%0Ab/c', 'attachment; filename=a__b_c.jpg'],
  ['%E7%8C%AB.jpeg', `attachment; filename="?.jpeg"; filename*=UTF-8''%E7%8C%AB.jpeg`],
])('download=%s', async (name, header) => {
  await server.post(`/v1/transform?download=${name}`, photo).expect('content-disposition', header);
});

test('metrics count requests by route and errors by code, and stages are timed', async () => {
  await server
    .post('/v1/transform', photo)
    .expect('server-timing', /^queue;dur=[\d.]+, transform;dur=[\d.]+$/);
  await server.post('/v1/transform?x=1', photo);
  const { text } = await server.api.get('/metrics');
  expect(text).toMatch(/^scanline_requests_total\{route="\/v1\/transform",status="200"\} [1-9]/m);
  expect(text).toMatch(/^scanline_errors_total\{code="invalid_query"\} [1-9]/m);
});

test('openapi.yaml is current: run `npm run generate`', async () => {
  const { body } = await server.api.get('/openapi.yaml').responseType('blob').expect(200);
  expect(body.toString()).toBe(readFileSync('openapi.yaml', 'utf8'));
});

test('keys, presets and CORS guard the upload routes, and the log holds no secret', async () => {
  let log = '';
  const guarded = await startServer({
    apiKeys: ['old-key', 'new-key'],
    presets: { thumb: 'w=16' },
    presetsOnly: true,
    corsOrigins: ['https://app.example'],
    playground: false,
    logger: { stream: { write: (line) => (log += line) } },
  });
  const post = (query, key) =>
    guarded.post(`/v1/transform?${query}`, photo).set('authorization', `Bearer ${key}`);
  await post('preset=thumb', 'wrong-key').expect(401).expect('www-authenticate', 'Bearer');
  await post('preset=thumb&w=60', 'old-key').expect(403);
  const { body } = await post('preset=thumb&s=the-signature', 'new-key')
    .set('origin', 'https://app.example')
    .expect('access-control-allow-origin', 'https://app.example');
  expect((await sharp(body).metadata()).width).toBe(16);
  await guarded.api
    .options('/v1/transform')
    .set({ origin: 'https://app.example', 'access-control-request-method': 'PUT' })
    .expect(204);
  await guarded.api.get('/').expect(404);
  await guarded.close();
  expect(log.match(/"path":"\/v1\/transform"/g)).toHaveLength(4);
  expect(log).not.toMatch(/-key|the-signature/);
});

test("the routes mount under a prefix, and leave the app's own alone", async () => {
  const app = Fastify();
  await app.register(fastifyScanline, { prefix: '/images', workers: 1 });
  app.post('/echo', ({ body }) => body);
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  const result = await fetch(`${url}/images/v1/transform?w=8`, { method: 'POST', body: photo });
  expect((await sharp(await result.arrayBuffer()).metadata()).width).toBe(8);
  expect((await fetch(`${url}/images/`)).headers.get('content-security-policy')).toContain(
    "default-src 'none'",
  );
  expect((await app.inject({ method: 'POST', url: '/echo', payload: { a: 1 } })).json()).toEqual({ a: 1 });
  await app.close();
});

describe('settings', () => {
  test('are read with units, lists and defaults', () => {
    const config = loadConfig({
      PORT: '81',
      SCANLINE_WORKERS: '3',
      SCANLINE_MAX_BYTES: '20MiB',
      SCANLINE_API_KEYS: 'a, b',
      SCANLINE_HOST: '',
    });
    expect(config).toMatchObject({
      port: 81,
      workers: 3,
      maxQueue: 192,
      maxBytes: 20 * 2 ** 20,
      apiKeys: ['a', 'b'],
      host: '127.0.0.1',
    });
    expect(Object.isFrozen(config)).toBe(true);
  });

  test('a bad one is named in one line, but a secret is not repeated', () => {
    expect(() => loadConfig({ SCANLINE_WORKERS: 'many' })).toThrow(
      /^SCANLINE_WORKERS="many" is not allowed: expected a whole number from 1 to 1024\.$/,
    );
    expect(() => loadConfig({ SCANLINE_SOURCES: 'a=ftp://me:secret@host' })).toThrow(
      /^SCANLINE_SOURCES is not allowed/,
    );
  });

  test('a mistyped name is pointed out', () => {
    expect(unknownSettings({ SCANLINE_API_KEY: 'x', SCANLINE_PORT: '1' })).toEqual([
      expect.stringContaining('Did you mean "SCANLINE_API_KEYS"'),
    ]);
  });

  test('each is in the manual', () => {
    const manual = readFileSync('docs/settings.md', 'utf8') + readFileSync('docs/limits.md', 'utf8');
    expect(SETTING_NAMES.filter((name) => !manual.includes(`\`${name.replace('SCANLINE_', '')}\``))).toEqual(
      [],
    );
  });
});
