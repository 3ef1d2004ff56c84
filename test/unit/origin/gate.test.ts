import { createHash } from 'node:crypto';
import fastify from 'fastify';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test } from 'vitest';
import { fastifyScanline } from '../../../dist/index.js';
import { DIALECTS } from '../../../src/dialects/table.js';
import { exposureWarnings } from '../../../src/http/exposure.js';
import { loadConfig } from '../../../src/config/config.js';
import { sign } from '../../../src/index.js';
import { dialectService } from '../../support/dialects.js';
import { transformed } from '../../support/engine.js';
import {
  fetchPath,
  folderWith,
  get,
  loggedService,
  nextPath,
  webServer,
  withEnvironment,
} from '../../support/origin.js';
import { other, photo, thumbnail } from '../../support/originals.js';
import { jsonOf } from '../../support/server.js';

const store = () => webServer((_, response) => response.setHeader('etag', '"1"').end(photo));

describe('every route', () => {
  const MARK = 'composite=web/cat.jpg';

  /** For each route that can read an original: requests that make it read `web/cat.jpg`, given the source's URL. */
  const READERS = {
    '/v1/image/*': () => ['/v1/image/web/cat.jpg?w=50'],
    '/v1/info/*': () => ['/v1/info/web/cat.jpg'],
    '/v1/fetch': (base) => [fetchPath(`${base}/cat.jpg`)],
    '/v1/transform': () => [`/v1/transform?${MARK}`],
    '/v1/grid': () => [`/v1/grid?${MARK}`],
    '/v1/animate': () => [`/v1/animate?${MARK}`],
  };
  const READS_NOTHING =
    /^\/(|healthz|readyz|metrics|docs|openapi\.yaml|playground\/[\w-]+\.\w+|playground\/pictures\/:name\/:side|v1\/info|v1\/carve)$/;

  /** For each dialect: its key, if it can have one, and an unsigned URL. */
  const PEERS = {
    imgproxy: [{ IMGPROXY_KEY: '6b', IMGPROXY_SALT: '73' }, '/insecure/plain/cat.jpg'],
    thumbor: [{ THUMBOR_SECURITY_KEY: 'k' }, '/unsafe/cat.jpg'],
    imagor: [{ IMAGOR_SECRET: 'k' }, '/unsafe/cat.jpg'],
    imgix: [{ IMGIX_TOKEN: 'k' }, '/cat.jpg'],
    nextjs: [undefined, nextPath('/cat.jpg')],
    cloudflare: [undefined, '/cdn-cgi/image/w=9/cat.jpg'],
  };

  /** Sends each route's requests by each of its methods. Gives their answers, and whether the source was asked. */
  async function walk(settings, environment = {}, prepare = (path) => path) {
    withEnvironment(environment);
    const web = await webServer((_, response) => response.setHeader('cache-control', 'no-store').end(photo));
    const [app, routes] = [fastify({ forceCloseConnections: true }), []];
    app.addHook('onRoute', ({ method, url }) => routes.push(...[method].flat().map((verb) => [verb, url])));
    await app.register(fastifyScanline, {
      workers: 1,
      sources: { web: web.url },
      defaultSource: 'web',
      ...settings,
    });
    const address = await app.listen({ host: '127.0.0.1', port: 0 });
    onTestFinished(() => app.close());
    expect(routes.filter(([, url]) => !READERS[url] && !READS_NOTHING.test(url))).toEqual([]);
    const answers = [];
    for (const [method, url] of routes)
      for (const path of READERS[url]?.(web.url) ?? []) {
        const body = method.startsWith('P') ? new FormData() : undefined;
        body?.append('file', new Blob([other]));
        const before = web.requests.length;
        const response = await fetch(address + prepare(path), { method, body });
        const text = await response.text();
        answers.push({ method, path, status: response.status, text, read: web.requests.length > before });
      }
    expect(answers).toHaveLength(12);
    return { answers, address, web };
  }

  const isServed = ({ status, read }) => status === 200 && read;
  const unserved = ({ answers }) =>
    answers.filter((answer) => !isServed(answer)).map(({ method, path, status }) => [method, path, status]);

  test('and every dialect is known to this test, and reads an original when nothing guards it', async () => {
    expect(Object.keys(PEERS).sort()).toEqual(Object.keys(DIALECTS).sort());
    expect(unserved(await walk({}))).toEqual([]);
  });

  test.each([
    ...Object.entries(PEERS).flatMap(([name, [keys]]) => (keys ? [[name, keys]] : [])),
    ['imgproxy', { IMGPROXY_SECRET: 'word' }],
  ])('is closed by a key of %s: %j', async (name, keys) => {
    const { answers, address, web } = await walk({ dialects: { [name]: '' } }, keys);
    for (const { method, path, status, text } of answers) {
      expect([method, path, status]).toEqual([method, path, 403]);
      if (method !== 'HEAD') expect(text).toContain('SCANLINE_OPEN_ROUTES');
    }
    expect((await fetch(address + PEERS[name][1])).ok).toBe(false);
    expect((await (await fetch(`${address}/playground/access.json`)).json()).sources).toEqual([]);
    expect(web.requests).toEqual([]);
  });

  test.each([
    ['signing keys', { signingKeys: ['key'] }, {}],
    ['signing keys, whatever SCANLINE_OPEN_ROUTES says', { signingKeys: ['key'], openRoutes: true }, {}],
    ['presets only', { presetsOnly: true }, {}],
    ['a key beside unsafe URLs', { dialects: { imagor: '' } }, { IMAGOR_SECRET: 'k', IMAGOR_UNSAFE: '1' }],
    ['a key and API keys', { dialects: { imgix: '' }, apiKeys: ['key'] }, { IMGIX_TOKEN: 'k' }],
  ])('is closed by %s', async (_, settings, environment) => {
    const { answers } = await walk(settings, environment);
    // A header is no more than a preset's result shows.
    const guarded = answers.filter(({ path }) => !(settings.presetsOnly && path.startsWith('/v1/info')));
    expect(guarded.filter(({ status, read }) => status < 400 || read)).toEqual([]);
  });

  test('is opened again by SCANLINE_OPEN_ROUTES', async () => {
    const environment = { IMGIX_TOKEN: 'k', SCANLINE_OPEN_ROUTES: 'true' };
    expect(unserved(await walk({ dialects: { imgix: '' } }, environment))).toEqual([]);
  });

  test("takes our own signature beside a dialect's key, but no other and no expired one", async () => {
    const walkSigned = (prepare) =>
      walk({ dialects: { imgix: '' }, signingKeys: ['key'] }, { IMGIX_TOKEN: 'k' }, prepare);
    expect(unserved(await walkSigned((path) => sign(path, 'key')))).toEqual([]);
    const expired = (path) => sign(`${path}${path.includes('?') ? '&' : '?'}expires=1`, 'key');
    for (const prepare of [(path) => sign(path, 'k'), expired])
      expect(
        (await walkSigned(prepare)).answers.filter(({ status, read }) => status !== 403 || read),
      ).toEqual([]);
  });
});

test("a dialect's signed URL still works while it closes our routes", async () => {
  const server = await dialectService({ imgix: '' }, { 'cat.jpg': photo }, { IMGIX_TOKEN: 'k' });
  const signature = createHash('md5').update('k/cat.jpg?w=20').digest('hex');
  expect((await get(server, `/cat.jpg?w=20&s=${signature}`)).status).toBe(200);
  await server.post('/v1/transform?w=50', photo).expect(200, thumbnail);
});

describe("a peer's list", () => {
  /** The source `site` is the default, and `vault` has a token. Both lie on the one server. */
  async function twoSources(name, environmentFor, settings = {}) {
    const web = await store();
    const server = await dialectService({ [name]: '' }, {}, environmentFor(web.url), {
      sources: { site: `${web.url}/site/`, vault: `${web.url}/vault/` },
      sourceHeaders: { vault: { authorization: 'token' } },
      ...settings,
    });
    const statusOf = async (path) => (await get(server, path)).status;
    return { web, statusOf, asked: () => web.requests.map(({ url }) => url) };
  }
  const next = (images) => ({ SCANLINE_NEXTJS: JSON.stringify(images) });

  test('of Next.js bounds a full URL that lies in a source', async () => {
    const { web, statusOf, asked } = await twoSources('nextjs', () =>
      next({
        localPatterns: [{ pathname: '/open/**' }],
        remotePatterns: [{ hostname: '127.0.0.1', pathname: '/vault/open/**' }],
      }),
    );
    for (const url of ['/closed/a.jpg', `${web.url}/site/closed/a.jpg`, `${web.url}/vault/a.jpg`])
      expect([url, await statusOf(nextPath(url))]).toEqual([url, 400]);
    for (const url of ['/open/a.jpg', `${web.url}/vault/open/a.jpg`])
      expect(await statusOf(nextPath(url))).toBe(200);
    expect(asked()).toEqual(['/site/open/a.jpg', '/vault/open/a.jpg']);
    expect(web.requests[1].headers.authorization).toBe('token');
  });

  test('of imgproxy bounds a full URL, and a path that begins with the name of a source', async () => {
    const { web, statusOf, asked } = await twoSources(
      'imgproxy',
      (url) => ({ IMGPROXY_ALLOWED_SOURCES: `${url}/site/open/` }),
      { defaultSource: undefined },
    );
    for (const source of [
      `${web.url}/vault/a.jpg`,
      `${web.url}/site/a.jpg`,
      'vault/a.jpg',
      'local:///vault/a.jpg',
    ])
      expect([source, await statusOf(`/_/plain/${source}`)]).toEqual([source, 404]);
    expect(await statusOf(`/_/plain/${web.url}/site/open/a.jpg`)).toBe(200);
    expect(asked()).toEqual(['/site/open/a.jpg']);
  });

  test('of imgproxy bounds the URLs of buckets', async () => {
    const { statusOf, asked } = await twoSources(
      'imgproxy',
      (url) => ({ IMGPROXY_ALLOWED_SOURCES: 's3://open/', AWS_ENDPOINT_URL_S3: url }),
      { sources: { site: 's3://open', vault: 's3://vault' } },
    );
    expect([await statusOf('/_/plain/s3://vault/a.jpg'), await statusOf('/_/plain/s3://open/a.jpg')]).toEqual(
      [404, 200],
    );
    expect(asked()).toEqual(['/open/a.jpg']);
  });

  test.each([
    ['thumbor', { THUMBOR_ALLOW_UNSAFE_URL: 'true' }, 'THUMBOR_ALLOWED_SOURCES', 400],
    ['imagor', { IMAGOR_UNSAFE: '1' }, 'HTTP_LOADER_ALLOWED_SOURCES', 403],
  ])(
    'of %s bounds the original and the watermark, and without one a source is enough',
    async (name, unsafe, list, refused) => {
      const open = await twoSources(name, () => unsafe);
      expect(await open.statusOf(`/unsafe/${open.web.url}/vault/a.jpg`)).toBe(200);
      const { web, statusOf, asked } = await twoSources(name, () => ({ ...unsafe, [list]: 'cats.test' }));
      const url = `${web.url}/vault/a.jpg`;
      for (const path of [url, `filters:watermark(${url},0,0,0)/a.jpg`])
        expect([path, await statusOf(`/unsafe/${path}`)]).toEqual([path, refused]);
      expect(asked().filter((path) => path.startsWith('/vault'))).toEqual([]);
    },
  );

  test('with a wildcard, or none, opens no other source to an unsigned dialect of a closed service', async () => {
    const closed = { signingKeys: ['key'], unsignedDialects: ['nextjs', 'cloudflare'] };
    const wild = await twoSources('nextjs', () => next({ remotePatterns: [{ hostname: '**' }] }), closed);
    expect(await wild.statusOf(nextPath(`${wild.web.url}/vault/a.jpg`))).toBe(400);
    expect(wild.asked()).toEqual([]);
    const { web, statusOf, asked } = await twoSources('cloudflare', () => ({}), closed);
    expect(await statusOf(`/cdn-cgi/image/w=9/${web.url}/vault/a.jpg`)).toBe(403);
    expect(await statusOf(`/cdn-cgi/image/w=9/${web.url}/site/a.jpg`)).toBe(200);
    expect(asked()).toEqual(['/site/a.jpg']);
  });
});

test('Next.js transforms a TIFF, and never sends its bytes', async () => {
  const server = await dialectService({ nextjs: '' }, { 'scan.tif': await sharp(photo).tiff().toBuffer() });
  for (const [accept, format] of [
    ['image/webp', 'webp'],
    ['*/*', 'jpeg'],
  ]) {
    const { body } = await get(server, nextPath('/scan.tif'), { accept });
    expect(await sharp(body).metadata()).toMatchObject({ format, width: 64 });
  }
});

test('imagor serves no dot file and nothing in a dot folder', async () => {
  const files = { 'a.b/cat.jpg': photo, '.git/cat.jpg': photo, 'a/.b/cat.jpg': photo, '.cat.jpg': photo };
  for (const environment of [{}, { FILE_LOADER_BASE_DIR: folderWith(files).path }]) {
    const server = await dialectService({ imagor: '' }, files, { IMAGOR_UNSAFE: '1', ...environment });
    const hidden = [
      '.git/cat.jpg',
      '%2Egit/cat.jpg',
      'a/.b/cat.jpg',
      '.cat.jpg',
      `b64:${btoa('.cat.jpg').replace('=', '')}`,
    ];
    for (const path of [...hidden, 'filters:watermark(.cat.jpg,0,0,0)/a.b/cat.jpg'])
      expect([path, (await get(server, `/unsafe/${path}`)).status]).toEqual([path, 400]);
    expect((await get(server, '/unsafe/a.b/cat.jpg')).status).toBe(200);
  }
});

test("under presets only, an original's URL may have a query only if ours is signed", async () => {
  const web = await store();
  const settings = {
    sources: { web: `${web.url}/own/` },
    allowedUrls: [`${web.url}/open/`],
    presets: { thumb: 'w=50' },
    presetsOnly: true,
  };
  const [server, signing] = [
    await loggedService(settings),
    await loggedService({ ...settings, signingKeys: ['key'] }),
  ];
  for (const folder of ['own', 'open']) {
    const path = (search) => fetchPath(`${web.url}/${folder}/cat.jpg${search}`, 'preset=thumb');
    expect(jsonOf(await get(server, path('?n=1')))).toMatchObject({
      status: 403,
      detail: expect.stringContaining('presets'),
    });
    expect((await get(server, path(''))).body).toEqual(await transformed(photo, 'w=50'));
    for (const same of ['?', '#1'])
      expect((await get(server, path(same))).headers['cache-status']).toBe('Scanline; hit');
    expect((await get(signing, sign(path('?n=1'), 'key'))).body).toEqual(thumbnail);
  }
  for (const path of ['/open//cat.jpg', '/open/;1/cat.jpg', '/open/%2fcat.jpg'])
    expect((await get(server, fetchPath(web.url + path, 'preset=thumb'))).status).toBe(403);
  expect(web.requests.map(({ url }) => url)).toEqual([
    '/own/cat.jpg',
    '/own/cat.jpg?n=1',
    '/open/cat.jpg',
    '/open/cat.jpg?n=1',
  ]);
});

describe('the start warns', () => {
  const sources = { web: 'http://cats.test/' };

  test.each([
    ['0.0.0.0', {}, true, /no guard.*SCANLINE_API_KEYS/],
    ['::', { sources, apiKeys: ['key'] }, true, /no guard: anyone can read every original/],
    ['0.0.0.0', { apiKeys: ['key'] }, true],
    ['0.0.0.0', { sources, presetsOnly: true }, true],
    ['0.0.0.0', { sources }, false],
    ['127.0.0.1', { sources }, true],
    ['::1', { sources }, true],
  ])(
    'at %s with %j only if nothing guards the service',
    (address, settings, isOpen, expected = undefined) => {
      const warnings = exposureWarnings([{ address }], loadConfig({}, settings), {
        gate: { isOpen },
        mounts: [],
      });
      expect(warnings).toEqual(expected ? [expect.stringMatching(expected)] : []);
    },
  );

  test('of an unsigned dialect beside one with a key, unless it is listed', async () => {
    const warningsOf = async (settings) =>
      (await dialectService({ imgix: '', nextjs: '' }, {}, { IMGIX_TOKEN: 'k' }, settings)).warnings();
    expect(await warningsOf({})).toMatchObject([{ msg: expect.stringMatching(/nextjs.*UNSIGNED_DIALECTS/) }]);
    expect(await warningsOf({ unsignedDialects: ['nextjs'] })).toEqual([]);
    const sources = { a: folderWith({}).url, b: folderWith({}).url };
    expect(
      await warningsOf({ unsignedDialects: ['nextjs'], sources, defaultSource: undefined }),
    ).toMatchObject([{ msg: expect.stringContaining('SCANLINE_DEFAULT_SOURCE') }]);
  });
});
