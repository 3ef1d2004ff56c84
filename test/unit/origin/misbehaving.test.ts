import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { createServer as createTlsServer } from 'node:tls';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { transformed } from '../../support/engine.js';
import { get, loggedService, serviceWith, webServer, withEnvironment } from '../../support/origin.js';
import { other, photo, serveFrom, thumbnail } from '../../support/originals.js';
import { jsonOf } from '../../support/server.js';

const CAT = '/v1/image/web/cat.jpg';
const SMALL = `${CAT}?w=50`;
const WIDTHS = [40, 50, 60, 70, 80];

const send = (response, file = photo, headers = {}) =>
  response.writeHead(200, { etag: `"${file.length}"`, 'content-length': file.length, ...headers }).end(file);

async function expectAllWidths(server) {
  const answers = await Promise.all(WIDTHS.map((width) => get(server, `${CAT}?w=${width}`)));
  for (const [index, { body }] of answers.entries())
    expect(body).toEqual(await transformed(photo, `w=${WIDTHS[index]}`));
}

test('sources that differ only in query, user or headers share nothing', async () => {
  const web = await webServer(({ url, headers }, response) =>
    send(response, url.endsWith('=a') && !headers.authorization && !headers.tenant ? photo : other, {
      etag: '"1"',
    }),
  );
  const base = `${web.url}/?tenant=a`;
  const server = await serviceWith({
    sources: { a: base, query: `${web.url}/?tenant=b`, user: base.replace('//', '//b@'), header: base },
    sourceHeaders: { header: { Tenant: 'b' } },
  });
  expect((await get(server, '/v1/image/a/cat.jpg?w=50')).body).toEqual(thumbnail);
  for (const name of ['query', 'user', 'header'])
    expect((await get(server, `/v1/image/${name}/cat.jpg?w=50`)).body).toEqual(
      await transformed(other, 'w=50'),
    );
});

test.each([
  ['honour', 'private, max-age=5', 'private, max-age=86400', 'fwd=bypass', 2],
  ['honour', 'No-Store', 'no-store', 'fwd=bypass', 2],
  ['honour', 'no-cache', 'no-cache', 'hit', 2],
  ['honour', 'private="Set-Cookie", max-age=0', 'public, max-age=86400', 'hit', 1],
  ['follow', 'max-age=120', 'public, max-age=120', 'hit', 1],
  ['follow', 'max-age=120, s-maxage=0', 'public, max-age=0', 'hit', 2],
  ['follow', 'private, max-age=5', 'private, max-age=5', 'fwd=bypass', 2],
  ['ignore', 'private, no-store', 'public, max-age=86400', 'hit', 1],
])(
  'under %s, an original with %s goes out as %s',
  async (sourceCacheControl, theirs, ours, status, requests) => {
    const { web, server } = await serveFrom(
      (_, response) => send(response, photo, { 'cache-control': theirs }),
      { sourceCacheControl },
    );
    await get(server, SMALL);
    expect((await get(server, SMALL)).headers).toMatchObject({
      'cache-control': ours,
      'cache-status': `Scanline; ${status}`,
    });
    expect(web.requests).toHaveLength(requests);
    expect((await get(server, '/v1/info/web/cat.jpg')).headers['cache-control']).toBe(ours);
  },
);

test('a private second image makes the result private', async () => {
  const { server } = await serveFrom(({ url }, response) =>
    send(response, photo, url.endsWith('mark') ? { 'cache-control': 'private' } : {}),
  );
  expect((await get(server, `${SMALL}&composite=web/mark`)).headers['cache-control']).toMatch(/^private/);
});

test('a v that was not seen before revalidates, once', async () => {
  let file = photo;
  const { web, server } = await serveFrom((_, response) => send(response, file));
  expect((await get(server, `${SMALL}&v=1`)).body).toEqual(thumbnail);
  file = other;
  expect((await get(server, `${SMALL}&v=1`)).body).toEqual(thumbnail);
  expect((await get(server, `${SMALL}&v=2`)).body).toEqual(await transformed(other, 'w=50'));
  await get(server, `${CAT}?w=60&v=2`);
  expect(web.requests).toHaveLength(2);
});

test.each([
  ['a dropped connection', (response) => response.destroy()],
  [
    'headers and then nothing',
    (response) => response.writeHead(200, { 'content-length': 9 }).write('', () => response.destroy()),
  ],
  ...[500, 502, 503].map((status) => [status, (response) => response.writeHead(status).end()]),
])('a GET is tried again after %s, but not for ever', async (_, fail) => {
  let failures = 2;
  const { web, server } = await serveFrom((_, response) =>
    failures-- > 0 ? fail(response) : send(response),
  );
  expect((await get(server, SMALL)).body).toEqual(thumbnail);
  failures = Infinity;
  expect((await get(server, '/v1/image/web/dog.jpg')).status).toBe(502);
  expect(web.requests).toHaveLength(3 + 4);
  expect(server.warnings()).toMatchObject([{ level: 40, source: 'web', code: expect.any(String) }]);
});

test('while a source is down its results are served for a while, but not for a new v or a file that is gone', async () => {
  let status = 200;
  const handler = (_, response) => (status === 200 ? send(response) : response.writeHead(status).end());
  const { server } = await serveFrom(handler, { sourceTtl: 0 });
  const { server: brief } = await serveFrom(handler, { sourceTtl: 0, sourceStaleTtl: 1 });
  await Promise.all([get(server, SMALL), get(brief, SMALL)]);
  status = 503;
  expect(await get(server, SMALL)).toMatchObject({
    body: thumbnail,
    headers: { 'cache-status': 'Scanline; hit; detail=stale', 'cache-control': 'public, max-age=60' },
  });
  expect((await get(server, `${SMALL}&v=2`)).status).toBe(502);
  await sleep(1000);
  expect((await get(brief, SMALL)).status).toBe(502);
  status = 404;
  expect((await get(server, SMALL)).status).toBe(404);
  status = 503;
  expect((await get(server, SMALL)).status).toBe(502);
});

test.each([2 ** 26, 0])(
  'servers that disagree on the ETag fail no request, with room for %d bytes',
  async (sourceCacheBytes) => {
    let count = 0;
    const { server } = await serveFrom((_, response) => send(response, photo, { etag: `"${count++ % 2}"` }), {
      sourceTtl: 0,
      sourceCacheBytes,
    });
    for (let round = 0; round < 3; round++) await expectAllWidths(server);
  },
);

test('the same bytes under another ETag are the same result', async () => {
  let count = 0;
  const { web, server } = await serveFrom(
    (_, response) => send(response, photo, { etag: `"${count++ % 2}"` }),
    { sourceTtl: 0 },
  );
  const { etag } = (await get(server, SMALL)).headers;
  for (let round = 0; round < 3; round++)
    expect((await get(server, SMALL)).headers).toMatchObject({ etag, 'cache-status': 'Scanline; hit' });
  expect(web.requests.at(-1).headers['if-none-match']).toBe('"1", "0"');
});

test('the widths of a srcset cost one download, at once or one after another', async () => {
  const { web, server } = await serveFrom((_, response) => send(response));
  await expectAllWidths(server);
  expect((await get(server, `${CAT}?w=90`)).status).toBe(200);
  expect(web.requests).toHaveLength(1);
});

test('an original that outgrows the room for it still reaches all its readers whole', async () => {
  const { web, server } = await serveFrom(
    async (_, response) => {
      response.setHeader('etag', '"1"').write(photo.subarray(0, 3000));
      for (let at = 3000; at < photo.length; at += 20_000)
        response.write(await sleep(30, photo.subarray(at, at + 20_000)));
      response.end();
    },
    { sourceCacheBytes: photo.length },
  );
  await expectAllWidths(server);
  const before = web.requests.length;
  await get(server, `${CAT}?w=90`);
  expect(web.requests).toHaveLength(before + 1);
});

test.each([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['br', brotliCompressSync],
])('a body in %s is decoded, under the byte limit', async (coding, pack) => {
  const bodies = {
    'cat.jpg': pack(photo),
    bomb: pack(Buffer.concat([photo.subarray(0, 600), Buffer.alloc(3e6)])),
    cut: pack(photo).subarray(0, 4000),
  };
  const { server } = await serveFrom(
    ({ url }, response) =>
      send(response, bodies[url.split('/').at(-1)], { 'content-encoding': coding, etag: '' }),
    { maxBytes: 1e6 },
  );
  expect((await get(server, SMALL)).body).toEqual(thumbnail);
  expect((await get(server, '/v1/image/web/bomb')).status).toBe(413);
  expect(jsonOf(await get(server, '/v1/image/web/cut'))).toMatchObject({
    status: 502,
    detail: expect.stringContaining(coding),
  });
});

test("a redirect into another source is followed with that one's credentials alone", async () => {
  const second = await webServer((_, response) => send(response));
  const first = await webServer(({ url }, response) =>
    response.writeHead(302, { location: second.url + url.replace('-', '/').split('?')[0] }).end(),
  );
  const server = await serviceWith({
    sources: { web: `${first.url}/?one=1`, second: `${second.url}/open?two=2` },
    sourceHeaders: { web: { 'x-key': 'one' }, second: { Authorization: 'two' } },
  });
  expect((await get(server, '/v1/image/web/open-cat.jpg?w=50')).body).toEqual(thumbnail);
  expect((await get(server, '/v1/image/web/opener-cat.jpg?w=50')).status).toBe(502);
  expect(first.requests[0].headers['x-key']).toBe('one');
  expect(second.requests.map(({ url, headers }) => [url, headers.authorization, headers['x-key']])).toEqual([
    ['/open/cat.jpg?two=2', 'two', undefined],
  ]);
});

test('HTTPS_PROXY is asked for a tunnel, except for the hosts of NO_PROXY', async () => {
  const lines = [];
  const proxy = createServer((socket) =>
    socket.once('data', (data) => {
      lines.push(String(data).split('\r')[0]);
      socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    }),
  );
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close());
  const { port } = new URL((await webServer(() => undefined)).url);
  const sources = { far: `https://127.0.0.1:${port}/`, near: `https://localhost:${port}/` };
  withEnvironment({
    https_proxy: undefined,
    no_proxy: undefined,
    HTTPS_PROXY: `http://127.0.0.1:${proxy.address().port}`,
    NO_PROXY: 'localhost',
  });
  const server = await serviceWith({ sources });
  await Promise.all([get(server, '/v1/image/far/cat.jpg'), get(server, '/v1/image/near/cat.jpg')]);
  expect(new Set(lines)).toEqual(new Set([`CONNECT 127.0.0.1:${port} HTTP/1.1`]));
});

test('rediss:// names its host in the TLS handshake', async () => {
  const names = [];
  const redis = createTlsServer({ SNICallback: (name, done) => done(new Error(String(names.push(name)))) });
  await once(redis.listen(0, 'localhost'), 'listening');
  onTestFinished(() => redis.close());
  const server = await loggedService({ cache: `rediss://localhost:${redis.address().port}` });
  expect([names[0], server.warnings().length]).toEqual(['localhost', 1]);
});
